packages:
  - packages/*

# onnxruntime-node's install script downloads CUDA libraries; its CPU build works without it.
ignoredBuiltDependencies:
  - esbuild
  - onnxruntime-node
  - protobufjs
