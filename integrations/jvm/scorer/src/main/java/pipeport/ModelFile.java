package pipeport;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.UnknownFieldSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * What ONNX Runtime does not tell of a file, or would garble on its way to Java. The numbers are
 * those of the fields in onnx.proto.
 */
final class ModelFile {
    private static final List<String> PICKERS = List.of("ArgMax", "ArgMin", "TopK");

    final Map<String, String> metadata = new HashMap<>();
    final List<String> outputs = new ArrayList<>();
    private final byte[] bytes;
    private final Map<String, Node> makers = new HashMap<>();

    record ZipMap(String scores, List<?> keys) {}

    private record Node(String operator, List<String> inputs, List<String> outputs, UnknownFieldSet fields) {}

    ModelFile(byte[] bytes) throws IOException {
        this.bytes = bytes;
        UnknownFieldSet model = UnknownFieldSet.parseFrom(bytes);
        for (UnknownFieldSet entry : messages(model, 14)) {
            metadata.put(text(entry, 1), text(entry, 2));
        }
        for (UnknownFieldSet graph : messages(model, 7)) {
            messages(graph, 12).forEach(output -> outputs.add(text(output, 1)));
            for (UnknownFieldSet fields : messages(graph, 1)) {
                Node node = new Node(text(fields, 4), texts(fields, 1), texts(fields, 2), fields);
                node.outputs.forEach(output -> makers.put(output, node));
            }
        }
    }

    boolean has(String value) {
        return makers.containsKey(value) || outputs.contains(value);
    }

    Optional<ZipMap> zipMapOf(String value) throws IOException {
        Node node = makers.get(value);
        if (node == null || !node.operator.equals("ZipMap")) {
            return node != null && node.operator.equals("Identity") ? zipMapOf(node.inputs.get(0)) : Optional.empty();
        }
        List<Object> keys = new ArrayList<>();
        for (UnknownFieldSet attribute : messages(node.fields, 5)) {
            keys.addAll(texts(attribute, 9));
            keys.addAll(attribute.getField(8).getVarintList());
            for (ByteString packed : attribute.getField(8).getLengthDelimitedList()) {
                for (CodedInputStream numbers = packed.newCodedInput(); !numbers.isAtEnd(); ) {
                    keys.add(numbers.readInt64());
                }
            }
        }
        return Optional.of(new ZipMap(node.inputs.get(0), keys));
    }

    /** The values from which the graph picks a label. */
    List<String> labelScores() {
        return makers.values().stream()
                .flatMap(node -> {
                    boolean isClassifier = node.operator.endsWith("Classifier") && node.outputs.size() > 1;
                    return Stream.ofNullable(
                            isClassifier
                                    ? node.outputs.get(1)
                                    : PICKERS.contains(node.operator) ? node.inputs.get(0) : null);
                })
                .filter(this::has)
                .distinct()
                .toList();
    }

    /** The file with these values among its outputs. Protobuf merges what is appended. */
    byte[] withOutputs(List<String> values) {
        ByteString added = ByteString.EMPTY;
        for (String value : values.stream()
                .distinct()
                .filter(each -> !outputs.contains(each))
                .toList()) {
            added = added.concat(field(7, field(12, field(1, ByteString.copyFromUtf8(value)))));
        }
        return added.isEmpty()
                ? bytes
                : ByteString.copyFrom(bytes).concat(added).toByteArray();
    }

    private static ByteString field(int number, ByteString content) {
        UnknownFieldSet.Field field =
                UnknownFieldSet.Field.newBuilder().addLengthDelimited(content).build();
        return UnknownFieldSet.newBuilder().addField(number, field).build().toByteString();
    }

    private static List<UnknownFieldSet> messages(UnknownFieldSet message, int number) throws IOException {
        List<UnknownFieldSet> parts = new ArrayList<>();
        for (ByteString part : message.getField(number).getLengthDelimitedList()) {
            parts.add(UnknownFieldSet.parseFrom(part));
        }
        return parts;
    }

    private static List<String> texts(UnknownFieldSet message, int number) {
        return message.getField(number).getLengthDelimitedList().stream()
                .map(ByteString::toStringUtf8)
                .toList();
    }

    private static String text(UnknownFieldSet message, int number) {
        return String.join("", texts(message, number));
    }
}
