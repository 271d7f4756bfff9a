package pipeport.spark.tfrecord;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Iterator;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import java.util.zip.GZIPInputStream;
import org.apache.spark.TaskContext;
import org.apache.spark.input.PortableDataStream;
import org.apache.spark.util.TaskCompletionListener;

/** A TFRecord file: for each record its length, the checksum of that, its bytes, and the checksum of those. */
final class Records {
    private static final int HEADER = 12;

    private final InputStream bytes;
    private final String path;
    private long offset;

    private Records(InputStream bytes, String path) {
        this.bytes = bytes;
        this.path = path;
    }

    /** Whatever {@code read} throws is told with the file and the offset. */
    static <T> Iterator<T> of(PortableDataStream file, Function<byte[], T> read) throws IOException {
        InputStream raw = new BufferedInputStream(file.open());
        InputStream bytes = file.getPath().endsWith(".gz") ? new BufferedInputStream(new GZIPInputStream(raw)) : raw;
        Records records = new Records(bytes, file.getPath());
        TaskContext.get().addTaskCompletionListener((TaskCompletionListener) task -> records.close());
        return Stream.generate(() -> records.next(read))
                .takeWhile(Objects::nonNull)
                .iterator();
    }

    static void write(byte[] record, OutputStream file) throws IOException {
        byte[] length = littleEndian(new byte[8]).putLong(record.length).array();
        for (byte[] part : new byte[][] {length, record}) {
            file.write(part);
            file.write(littleEndian(new byte[4])
                    .putInt(checksum(part, part.length))
                    .array());
        }
    }

    private <T> T next(Function<byte[], T> read) {
        try {
            byte[] header = bytes.readNBytes(HEADER);
            if (header.length == 0) {
                close();
                return null;
            }
            check(header.length == HEADER, "it is cut off");
            check(
                    littleEndian(header).getInt(8) == checksum(header, 8),
                    "its length fails its checksum. Is this a TFRecord file?");
            int length = Math.toIntExact(littleEndian(header).getLong());
            byte[] record = bytes.readNBytes(length);
            byte[] footer = bytes.readNBytes(4);
            check(footer.length == 4, "it is cut off");
            check(littleEndian(footer).getInt() == checksum(record, length), "it fails its checksum");
            T value = read.apply(record);
            offset += HEADER + length + 4L;
            return value;
        } catch (IOException | RuntimeException failure) {
            throw new IllegalArgumentException(
                    "Cannot read the record at byte %d of %s: %s".formatted(offset, path, failure.getMessage()),
                    failure);
        }
    }

    private void close() {
        try {
            bytes.close();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private static void check(boolean holds, String fault) throws IOException {
        if (!holds) {
            throw new IOException(fault);
        }
    }

    /** CRC-32C, turned and shifted as TensorFlow stores it. */
    private static int checksum(byte[] content, int length) {
        CRC32C crc = new CRC32C();
        crc.update(content, 0, length);
        return Integer.rotateRight((int) crc.getValue(), 15) + 0xa282ead8;
    }

    private static ByteBuffer littleEndian(byte[] content) {
        return ByteBuffer.wrap(content).order(ByteOrder.LITTLE_ENDIAN);
    }
}
