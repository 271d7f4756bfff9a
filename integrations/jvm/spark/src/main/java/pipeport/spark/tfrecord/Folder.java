package pipeport.spark.tfrecord;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Serializable;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.zip.GZIPOutputStream;
import org.apache.hadoop.fs.FileStatus;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.util.SerializableConfiguration;

/** A folder of part files. They are written under a hidden name, so a job that fails changes nothing. */
record Folder(String location, SerializableConfiguration hadoop, boolean compresses, boolean rounds)
        implements Serializable {
    boolean exists() throws IOException {
        return system().exists(new Path(location));
    }

    void write(Dataset<Row> rows, boolean replaces) throws IOException {
        FileSystem system = system();
        Path folder = system.makeQualified(new Path(location));
        boolean isNew = !exists();
        FileStatus[] before = replaces && !isNew ? system.listStatus(folder) : new FileStatus[0];
        String drafts = new Path(folder, "_" + UUID.randomUUID()).toString();
        StructField[] columns = rows.schema().fields();
        List<String> parts;
        try {
            parts = rows.javaRDD()
                    .mapPartitionsWithIndex(
                            (at, part) -> List.of(writePart(drafts, at, part, columns))
                                    .iterator(),
                            false)
                    .collect();
        } catch (Exception failure) {
            system.delete(isNew ? folder : new Path(drafts), true);
            throw failure;
        }
        for (String name : parts) {
            if (!system.rename(new Path(drafts, name), new Path(folder, name))) {
                throw new IOException("Cannot move %s from %s into %s.".formatted(name, drafts, folder));
            }
        }
        for (FileStatus old : before) {
            system.delete(old.getPath(), true);
        }
        system.delete(new Path(drafts), true);
        system.create(new Path(folder, "_SUCCESS")).close();
    }

    /** Each attempt at a task has a name of its own, and only the one that counted is kept. */
    private String writePart(String drafts, int number, Iterator<Row> rows, StructField[] columns) throws IOException {
        String name = "part-%05d-%s.tfrecord%s".formatted(number, UUID.randomUUID(), compresses ? ".gz" : "");
        OutputStream raw = system().create(new Path(drafts, name));
        try (OutputStream file = new BufferedOutputStream(compresses ? new GZIPOutputStream(raw) : raw)) {
            while (rows.hasNext()) {
                Records.write(Example.serialize(featuresOf(rows.next(), columns)), file);
            }
        }
        return name;
    }

    private Map<String, Example.Feature> featuresOf(Row row, StructField[] columns) {
        Map<String, Example.Feature> features = new LinkedHashMap<>();
        for (int at = 0; at < columns.length; at++) {
            if (!row.isNullAt(at)) {
                features.put(columns[at].name(), Features.written(row.get(at), columns[at], rounds));
            }
        }
        return features;
    }

    private FileSystem system() throws IOException {
        return new Path(location).getFileSystem(hadoop.value());
    }
}
