packages:
  - packages/*
  - packages/engines/*

# onnxruntime-node's install script downloads CUDA libraries; its CPU build works without it.
ignoredBuiltDependencies:
  - esbuild
  - onnxruntime-node
  - protobufjs

# The root's `prepare` script is for npm, and calls pnpm itself.
ignoreScripts: true
