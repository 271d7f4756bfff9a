package pipeport.flink.example;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Collections;
import java.util.List;
import org.apache.commons.csv.CSVFormat;
import org.apache.commons.csv.CSVParser;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.connector.file.src.reader.SimpleStreamFormat;
import org.apache.flink.core.fs.FSDataInputStream;
import org.apache.flink.types.Either;
import org.apache.flink.types.Row;

/**
 * Reads some columns of a CSV file as text, one record a line. A line that cannot be read gives its
 * fault, so that one bad file cannot stop the job for good.
 */
final class CsvRows extends SimpleStreamFormat<Either<String, Row>> {
    private static final long serialVersionUID = 1;

    private final List<String> wanted;
    private final List<String> columns;

    /** With no {@code columns}, each file names them in its first line. */
    CsvRows(List<String> wanted, List<String> columns) {
        this.wanted = wanted;
        this.columns = columns;
    }

    TypeInformation<Row> rowType() {
        TypeInformation<?>[] types =
                Collections.nCopies(wanted.size(), Types.STRING).toArray(TypeInformation<?>[]::new);
        return Types.ROW_NAMED(wanted.toArray(String[]::new), types);
    }

    @Override
    public TypeInformation<Either<String, Row>> getProducedType() {
        return Types.EITHER(Types.STRING, rowType());
    }

    @Override
    public Reader<Either<String, Row>> createReader(Configuration config, FSDataInputStream stream) throws IOException {
        BufferedReader lines = new BufferedReader(new InputStreamReader(stream, StandardCharsets.UTF_8));
        List<String> header = columns.isEmpty() ? header(lines) : columns;
        return new Reader<>() {
            @Override
            public Either<String, Row> read() throws IOException {
                String line = nextLine(lines);
                // A line that has a row's fields is one, though it starts as a comment does.
                while (line != null && line.startsWith("#") && fields(line).size() != header.size()) {
                    line = nextLine(lines);
                }
                return line == null ? null : row(line, header);
            }

            @Override
            public void close() throws IOException {
                lines.close();
            }
        };
    }

    private Either<String, Row> row(String line, List<String> header) throws IOException {
        List<String> fields = fields(line);
        if (!header.containsAll(wanted)) {
            return Either.Left("the header " + header + " lacks some of " + wanted + ": " + line);
        }
        if (fields.size() != header.size()) {
            return Either.Left("the line does not have " + header.size() + " fields: " + line);
        }
        return Either.Right(Row.of(wanted.stream()
                .map(name -> fields.get(header.indexOf(name)))
                .map(field -> field.isEmpty() ? null : field)
                .toArray()));
    }

    private List<String> header(BufferedReader lines) throws IOException {
        String line = nextLine(lines);
        while (line != null && line.startsWith("#") && !fields(line).containsAll(wanted)) {
            line = nextLine(lines);
        }
        return fields(line);
    }

    /** Passes over a byte-order mark and blank lines. */
    private static String nextLine(BufferedReader lines) throws IOException {
        for (String read = lines.readLine(); read != null; read = lines.readLine()) {
            String line = read.startsWith("\uFEFF") ? read.substring(1) : read;
            if (!line.isBlank()) {
                return line;
            }
        }
        return null;
    }

    /** None, where there is no line or its quotes do not close. */
    private static List<String> fields(String line) throws IOException {
        if (line == null) {
            return List.of();
        }
        try (CSVParser parser = CSVParser.parse(line, CSVFormat.DEFAULT)) {
            return parser.iterator().next().toList();
        } catch (UncheckedIOException malformed) {
            return List.of();
        }
    }
}
