import java.nio.file.Files
import scala.collection.JavaConverters._
import org.apache.spark.ml.{Pipeline, PipelineModel}
import org.apache.spark.ml.feature.VectorAssembler
import org.apache.spark.ml.linalg.{SQLDataTypes, Vector, Vectors => SparkVectors}
import org.apache.spark.sql.{DataFrame, Row, SparkSession}
import org.apache.spark.sql.functions.col
import org.apache.spark.sql.types.{DataType, StructType}
import pipeport.{SparseVector, Vectors}
import pipeport.spark.ONNXModel

/** The transformer and TFRecords, as a user of Scala has them. check.py calls each method. */
class FromScala(spark: SparkSession, scratch: String) {
  import spark.implicits._

  private def model(name: String) = new ONNXModel().setModelLocation(Vectors.MODELS.resolve(s"$name.onnx").toUri.toString)
  private def foreign(name: String) = new ONNXModel().setModelLocation(s"${Vectors.ROOT}/fixtures/onnx/$name/model.onnx")
  private def same(found: Any, expected: Any): Unit = assert(found == expected, s"found $found, expected $expected")

  private def fails(message: String)(call: => Any): Unit = {
    val found = scala.util.Try(call).failed.get.toString
    assert(found.contains(message), found)
  }

  def vectors(): Unit = for (batch <- Vectors.all().asScala) {
    val schema = batch.schema.asScala.foldLeft(new StructType()) { case (all, (name, own)) =>
      all.add(name, if (own == "vector") SQLDataTypes.VectorType else DataType.fromDDL(own))
    }
    val rows = batch.rows.asScala.map(row => Row.fromSeq(schema.map(field => row.get(field.name) match {
      case slots: Array[Double] => SparkVectors.dense(slots)
      case sparse: SparseVector => SparkVectors.sparse(sparse.size, sparse.indices, sparse.values)
      case other => other
    })))
    val wanted = batch.answers.asScala.flatMap(_.keySet.asScala).filterNot(_.startsWith("$"))
    val names = (wanted ++ Seq("row_status", "row_cause", "row_unsupported")).distinct
    val stage = new ONNXModel().setModelPayload(Files.readAllBytes(batch.file)).setFetchDict(names.map(name => name -> name).toMap)
    val scored = stage.transform(spark.createDataFrame(rows.asJava, schema)).collect()
    batch.assertAnswers(scored.toList.map(row => names.map(name => name -> (row.getAs[AnyRef](name) match {
      case vector: Vector => vector.toArray
      case items: scala.collection.Seq[_] => items.asJava
      case other => other
    })).toMap.asJava).asJava)
  }

  def pipeline(): Unit = {
    val rows = Seq(("basic", 2), ("plus", 40), ("basic", 30), ("plus", 1)).toDF("plan", "tenure")
    val assembler = new VectorAssembler().setInputCols(Array("tenure")).setOutputCol("assembled")
    val stage = model("churn").setFeedDict(Map("months" -> "tenure")).setMiniBatchSize(3)
    val fitted = new Pipeline().setStages(Array(assembler, stage)).fit(rows)
    fitted.write.overwrite().save(s"$scratch/pipeline")
    val loaded = PipelineModel.load(s"$scratch/pipeline")
    val scored = loaded.transform(rows)
    same(scored.select("prediction").as[Double].collect().toList, List(0.0, 1.0, 1.0, 0.0))
    same(scored.schema("probability").dataType, SQLDataTypes.VectorType)
    same(scored.schema("assembled").metadata, assembler.transform(rows).schema("assembled").metadata)
    same(loaded.stages(1).asInstanceOf[ONNXModel].getMiniBatchSize, 3)
  }

  def rowsWithNoAnswer(): Unit = {
    same(model("nan-where-null-is-dropped").transform(Seq(Some(0.0), None).toDF("x")).collect().toList, List(Row(0.0, 1)))
    fails("The model rejects a row: ")(model("churn").transform(Seq(("gold", 1)).toDF("plan", "months")).collect())
    fails("takes \"t\" as timestamp, but it is int")(model("instants").transform(Seq(1).toDF("t")))
  }

  def timesOfJavaSql(): Unit = {
    spark.conf.set("spark.sql.datetime.java8API.enabled", "false")
    val scored = model("instants").transform(spark.sql("SELECT timestamp'2024-01-15 14:30:00Z' AS t"))
    try same(scored.select(col("hour"), col("start").cast("string")).head(), Row(9, "2024-01-15 14:00:00"))
    finally spark.conf.set("spark.sql.datetime.java8API.enabled", "true")
  }

  def networks(): Unit = {
    val images = Seq.tabulate(3)(at => Tuple1(Array.fill(12, 12, 3)(at.toFloat))).toDF("pixels")
    val scored = foreign("tf2onnx-convnet").setFeedDict(Map("image" -> "pixels")).setFetchDict(Map("scores" -> "dense"))
      .setSoftMaxDict(Map("scores" -> "probability")).setArgMaxDict(Map("scores" -> "best")).setIndependentRows(true).transform(images)
    for (Row(_, scores: scala.collection.Seq[Float @unchecked], probability: Vector, best: Double) <- scored.collect()) {
      same(best, scores.indexOf(scores.max).toDouble)
      assert(math.abs(probability(0) - math.exp(scores(0)) / scores.map(math.exp(_)).sum) < 1e-6)
    }
    same(scored.count(), 3)

    val people = Seq((25f, 0.2f, "pilot", "Oslo"), (48f, 1.3f, "clerk", "Lima")).toDF("age", "hours", "job", "city")
    val labelled = foreign("skl2onnx-columns-zipmap").setArgMaxDict(Map("output_probability" -> "best")).transform(people)
    same(labelled.select("output_label", "best").collect().toList, List(Row("no", "no"), Row("yes", "yes")))

    val lone = model("forward-fill").setArgMaxDict(Map("y" -> "best"))
    fails("always be 0. Call setThreshold")(lone.transform(Seq(0.7).toDF("x")).collect())
    same(lone.setThreshold(0.5).transform(Seq(0.2, 0.7).toDF("x")).select("best").as[Double].collect().toList, List(0.0, 1.0))
  }

  def records(): Unit = {
    val rows = spark.range(0, 100, 1, 4).selectExpr("id", "array(float(id), 0.5F) AS pair", "if(id = 7, null, concat('😡', id)) AS text")
    def sorted(frame: DataFrame) = frame.select("id", "pair", "text").orderBy("id").collect().toList
    rows.write.format("tfrecord").option("compression", "gzip").save(s"$scratch/from-scala")
    same(sorted(spark.read.format("tfrecord").load(s"$scratch/from-scala")), sorted(rows))
  }
}
