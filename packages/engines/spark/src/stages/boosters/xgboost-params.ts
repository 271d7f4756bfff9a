const NAMES = `
  alpha arbitrary_params_dict base_margin_col base_score batch_size booster cache_training_set
  callbacks checkpoint_interval checkpoint_path coll_cfg colsample_bylevel colsample_bynode
  colsample_bytree custom_eval custom_obj device dmlc_worker_connect_retry early_stopping_rounds
  enable_sparse_data_optim eta eval_metric feature_names feature_types feature_weights
  force_repartition gamma group_col grow_policy huber_slope importance_type infer_batch_size
  interaction_constraints kill_spark_context_on_worker_failure lambda lambda_bias
  launch_tracker_on_driver learning_rate max_bin max_cat_threshold max_cat_to_onehot max_delta_step
  max_depth max_leaves maximize_evaluation_metrics min_child_weight monotone_constraints
  multi_strategy n_estimators normalize_type nthread num_class num_early_stopping_rounds
  num_parallel_tree num_round num_workers objective objective_type qid_col
  rabit_ring_reduce_threshold rabit_timeout random_state rate_drop reg_alpha reg_lambda
  repartition_random_shuffle sample_type sampling_method scale_pos_weight seed silent
  single_precision_histogram sketch_eps skip_drop subsample timeout_request_workers tracker_conf
  train_test_ratio tree_method tweedie_variance_power use_external_memory use_gpu
  validate_parameters validation_indicator_col verbose verbosity weight_col xgb_model
`
  .trim()
  .split(/\s+/);

/** The params that shape only the training. Python spells them as above, and the JVM either way. */
export const XGBOOST_TRAINING_PARAMS: readonly string[] = NAMES.flatMap((name) => [
  name,
  name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
]);
