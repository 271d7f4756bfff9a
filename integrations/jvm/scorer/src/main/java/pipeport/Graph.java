package pipeport;

import ai.onnxruntime.NodeInfo;
import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OnnxValue;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.TensorInfo;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** A file in a session of ONNX Runtime: its inputs, the outputs that were asked for, and one run. */
final class Graph implements AutoCloseable {
    private static final List<String> ROW_OUTPUTS =
            List.of(Contract.ROW_STATUS, Contract.ROW_CAUSE, Contract.ROW_NULLS);

    /** Null for anyone else's file. */
    final Contract contract;

    final ZoneId zone;
    final boolean isOurs;
    final List<Input> inputs = new ArrayList<>();
    final List<Output> outputs = new ArrayList<>();
    /** The floats that anyone else's labels are picked from, or stand beside. */
    final List<String> labelScores;

    private final OrtSession session;
    private final Set<String> fetched = new LinkedHashSet<>();

    Graph(byte[] bytes, Path path, Options options) throws IOException, OrtException {
        ModelFile file = new ModelFile(bytes);
        Contract.checkRuntime(file.metadata, NativeRuntime.environment().getVersion());
        contract = Contract.of(file.metadata);
        zone = contract == null || contract.zone() == null ? ZoneOffset.UTC : contract.zone();
        isOurs = file.metadata.containsKey("pipeport.engine");
        List<String> told = contract == null
                ? List.of()
                : ROW_OUTPUTS.stream().filter(file.outputs::contains).toList();
        List<String> names = options.fetches().isEmpty()
                ? file.outputs.stream().filter(name -> !told.contains(name)).toList()
                : options.fetches();
        List<String> scores = contract == null ? file.labelScores() : List.of();
        List<String> needed = new ArrayList<>(scores);
        for (String name : names) {
            if (!file.has(name)) {
                throw new IllegalArgumentException(
                        "The model has no value \"%s\". Its outputs are %s.".formatted(name, file.outputs));
            }
            needed.add(file.zipMapOf(name).map(ModelFile.ZipMap::scores).orElse(name));
        }
        session = NativeRuntime.open(file.withOutputs(needed), path, options);
        try {
            for (NodeInfo port : session.getInputInfo().values()) {
                TensorInfo info = tensorOf(port);
                inputs.add(
                        contract == null
                                ? new PlainInput(port.getName(), info)
                                : new DeclaredInput(port.getName(), info, contract, zone));
            }
            Map<String, NodeInfo> ports = session.getOutputInfo();
            for (String name : names) {
                outputs.add(outputOf(name, ports.get(name), file.zipMapOf(name)));
            }
            boolean hasLabel = contract == null
                    && names.stream().map(ports::get).anyMatch(port -> isTensor(port) && !holdsFloats(port));
            Stream<String> candidates = Stream.concat(scores.stream(), file.outputs.stream());
            labelScores = candidates
                    .filter(name -> hasLabel && holdsFloats(ports.get(name)))
                    .toList();
        } catch (RuntimeException failure) {
            session.close();
            throw failure;
        }
        Stream.of(outputs.stream().map(Output::source).toList(), told, labelScores)
                .forEach(fetched::addAll);
    }

    /** There is a tensor for each input. Each result has a first axis of {@code rows}. */
    Map<String, Tensor> run(List<Tensor> tensors, int rows) throws OrtException {
        Map<String, OnnxTensor> feeds = new HashMap<>();
        try {
            for (int at = 0; at < inputs.size(); at++) {
                feeds.put(inputs.get(at).name, tensors.get(at).toNative(inputs.get(at).element));
            }
            try (OrtSession.Result result = session.run(feeds, fetched)) {
                Map<String, Tensor> results = new HashMap<>();
                int at = 0;
                for (String name : fetched) {
                    results.put(name, byRow(name, Tensor.of((OnnxTensor) result.get(at++)), rows));
                }
                return results;
            }
        } finally {
            OnnxValue.close(feeds);
        }
    }

    private Output outputOf(String name, NodeInfo port, Optional<ModelFile.ZipMap> zipMap) {
        if (contract != null && !contract.hasFeatures() && contract.outputs().containsKey(name)) {
            return new DeclaredOutput(name, contract);
        }
        return zipMap.isPresent() ? PlainOutput.ofMap(name, zipMap.get()) : PlainOutput.of(name, tensorOf(port));
    }

    private static Tensor byRow(String name, Tensor tensor, int rows) {
        long[] shape = tensor.shape();
        if (shape.length > 0 && shape[0] == rows) {
            return tensor;
        }
        if (rows > 1) {
            throw new IllegalArgumentException("The output \"%s\" has no batch axis. Fetch others.".formatted(name));
        }
        // A batch axis of 1 may have been squeezed away.
        long[] longer = new long[shape.length + 1];
        longer[0] = 1;
        System.arraycopy(shape, 0, longer, 1, shape.length);
        return new Tensor(tensor.items(), longer);
    }

    private static boolean isTensor(NodeInfo port) {
        return port != null && port.getInfo() instanceof TensorInfo;
    }

    private static boolean holdsFloats(NodeInfo port) {
        return isTensor(port) && ((TensorInfo) port.getInfo()).type.name().matches(".*FLOAT.*|DOUBLE");
    }

    /** The Java binding would take an unsigned number of more than a byte for a signed one. */
    private static TensorInfo tensorOf(NodeInfo port) {
        if (port.getInfo() instanceof TensorInfo info && !info.onnxType.name().matches(".*UINT\\d\\d")) {
            return info;
        }
        throw new IllegalArgumentException(
                "No column can hold \"%s\", a %s.".formatted(port.getName(), port.getInfo()));
    }

    @Override
    public void close() throws OrtException {
        session.close();
    }
}
