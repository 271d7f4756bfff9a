package pipeport.spark.tfrecord;

import com.google.protobuf.ByteString;
import com.google.protobuf.CodedInputStream;
import com.google.protobuf.CodedOutputStream;
import com.google.protobuf.UnknownFieldSet;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A {@code tf.Example}, as the items of each feature: ByteStrings, Floats or Longs. The numbers are example.proto's. */
final class Example {
    private static final int BYTES = 1;
    private static final int FLOATS = 2;
    private static final int LONGS = 3;

    private Example() {}

    /** The class says which list it is, though that be empty. It is Void for a feature that has none. */
    record Feature(Class<?> kind, List<Object> items) {}

    static Map<String, Feature> parse(byte[] record) {
        try {
            UnknownFieldSet example = UnknownFieldSet.parseFrom(record);
            if (example.hasField(2)) {
                throw new IllegalArgumentException("it is a tf.SequenceExample, and only tf.Example is read");
            }
            Map<String, Feature> features = new HashMap<>();
            for (ByteString entry : message(example, 1).getField(1).getLengthDelimitedList()) {
                UnknownFieldSet pair = UnknownFieldSet.parseFrom(entry);
                features.put(joined(pair, 1).toStringUtf8(), featureOf(message(pair, 2)));
            }
            return features;
        } catch (IOException failure) {
            throw new IllegalArgumentException("it is no tf.Example", failure);
        }
    }

    static byte[] serialize(Map<String, Feature> features) throws IOException {
        List<ByteString> entries = new ArrayList<>();
        for (Map.Entry<String, Feature> entry : features.entrySet()) {
            ByteString name = field(1, ByteString.copyFromUtf8(entry.getKey()));
            entries.add(field(1, name.concat(field(2, bytesOf(entry.getValue())))));
        }
        return field(1, ByteString.copyFrom(entries)).toByteArray();
    }

    private static Feature featureOf(UnknownFieldSet feature) throws IOException {
        List<Object> items = new ArrayList<>();
        if (feature.hasField(BYTES)) {
            items.addAll(message(feature, BYTES).getField(1).getLengthDelimitedList());
            return new Feature(ByteString.class, items);
        }
        boolean hasFloats = feature.hasField(FLOATS);
        UnknownFieldSet list = message(feature, hasFloats ? FLOATS : LONGS);
        for (CodedInputStream packed = joined(list, 1).newCodedInput(); !packed.isAtEnd(); ) {
            items.add(hasFloats ? (Object) packed.readFloat() : (Object) packed.readInt64());
        }
        list.getField(1).getFixed32List().forEach(bits -> items.add(Float.intBitsToFloat(bits)));
        items.addAll(list.getField(1).getVarintList());
        return new Feature(hasFloats ? Float.class : feature.hasField(LONGS) ? Long.class : Void.class, items);
    }

    private static ByteString bytesOf(Feature feature) throws IOException {
        ByteString.Output content = ByteString.newOutput();
        CodedOutputStream out = CodedOutputStream.newInstance(content, 256);
        for (Object item : feature.items) {
            if (item instanceof ByteString bytes) {
                out.writeBytes(1, bytes);
            } else if (item instanceof Float number) {
                out.writeFloatNoTag(number);
            } else {
                out.writeInt64NoTag((Long) item);
            }
        }
        out.flush();
        if (feature.kind == ByteString.class) {
            return field(BYTES, content.toByteString());
        }
        return field(
                feature.kind == Float.class ? FLOATS : LONGS,
                feature.items.isEmpty() ? ByteString.EMPTY : field(1, content.toByteString()));
    }

    private static ByteString field(int number, ByteString content) {
        UnknownFieldSet.Field field =
                UnknownFieldSet.Field.newBuilder().addLengthDelimited(content).build();
        return UnknownFieldSet.newBuilder().addField(number, field).build().toByteString();
    }

    /** Protobuf merges a message that is given in parts. */
    private static UnknownFieldSet message(UnknownFieldSet holder, int number) throws IOException {
        return UnknownFieldSet.parseFrom(joined(holder, number));
    }

    private static ByteString joined(UnknownFieldSet holder, int number) {
        return ByteString.copyFrom(holder.getField(number).getLengthDelimitedList());
    }
}
