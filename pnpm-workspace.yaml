packages:
  - packages/*

# onnxruntime-node's install script downloads CUDA libraries; its CPU build works without it.
ignoredBuiltDependencies:
  - onnxruntime-node
  - protobufjs
