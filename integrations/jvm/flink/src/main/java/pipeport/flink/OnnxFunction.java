package pipeport.flink;

import static org.apache.flink.table.api.Expressions.$;
import static org.apache.flink.table.api.Expressions.call;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.flink.core.fs.Path;
import org.apache.flink.table.api.ApiExpression;
import org.apache.flink.table.api.DataTypes;
import org.apache.flink.table.api.ValidationException;
import org.apache.flink.table.catalog.DataTypeFactory;
import org.apache.flink.table.functions.FunctionContext;
import org.apache.flink.table.functions.SpecializedFunction;
import org.apache.flink.table.functions.TableFunction;
import org.apache.flink.table.functions.UserDefinedFunction;
import org.apache.flink.table.types.DataType;
import org.apache.flink.table.types.inference.CallContext;
import org.apache.flink.table.types.inference.TypeInference;
import org.apache.flink.table.types.utils.TypeConversions;
import org.apache.flink.types.Row;
import pipeport.Answer;
import pipeport.Cause;
import pipeport.Column;
import pipeport.Options;
import pipeport.Scorer;

/**
 * Scores a table's rows in Flink SQL or the Table API. It takes the file's location, and then the
 * name and the value of each input. It gives one row for each: the outputs, and the row's status.
 *
 * <pre>{@code
 * SELECT * FROM customers, LATERAL TABLE(onnx_score('churn.onnx', 'plan', plan, 'months', months))
 * }</pre>
 */
public final class OnnxFunction extends TableFunction<Row> implements SpecializedFunction {
    private static final long serialVersionUID = 1;
    private static final String USAGE =
            "Give the model's location, and then the name and the value of each input. The location and the names must be literals.";
    private static final String LABEL = "predictedLabel";

    /** Read as the query is planned, so that every task has the same. */
    private final byte[] model;

    private transient Scorer scorer;
    private transient int width;
    private transient boolean addsLabel;

    public OnnxFunction() {
        this(null);
    }

    private OnnxFunction(byte[] model) {
        this.model = model;
    }

    /** For {@code joinLateral}: the call that feeds each input from the column of its name. */
    public static ApiExpression score(String location) {
        List<Object> arguments = new ArrayList<>(List.of(location));
        OnnxScorer.of(read(location)).inputNames().forEach(name -> arguments.addAll(List.of(name, $(name))));
        return call(OnnxFunction.class, arguments.toArray());
    }

    @Override
    public TypeInference getTypeInference(DataTypeFactory factory) {
        return TypeInference.newBuilder()
                .outputTypeStrategy(call -> Optional.of(resultOf(call)))
                .build();
    }

    @Override
    public UserDefinedFunction specialize(SpecializedContext context) {
        byte[] file = read(literal(context.getCallContext(), 0));
        try (Scorer loaded = Scorer.of(file, Options.DEFAULTS)) {
            JobZone.check(loaded, context.getConfiguration());
        }
        return new OnnxFunction(file);
    }

    @Override
    public void open(FunctionContext context) {
        scorer = Scorer.of(model, Options.DEFAULTS);
        addsLabel = addsLabel(scorer);
        width = fieldsOf(scorer).size();
    }

    public void eval(Object... arguments) {
        Map<String, Object> inputs = new HashMap<>();
        for (int at = 1; at < arguments.length; at += 2) {
            inputs.put((String) arguments[at], arguments[at + 1]);
        }
        Answer answer = scorer.score(inputs);
        Row row = new Row(width);
        if (answer.isScored()) {
            int at = 0;
            for (Object value : answer.values().values()) {
                row.setField(at++, value);
            }
            if (addsLabel) {
                row.setField(at, answer.label());
            }
        }
        row.setField(width - 3, answer.status().ordinal());
        row.setField(width - 2, answer.cause().map(Cause::reason).orElse(null));
        row.setField(width - 1, answer.cause().map(Cause::isUnsupported).orElse(false));
        collect(row);
    }

    @Override
    public void close() {
        if (scorer != null) {
            scorer.close();
        }
    }

    private static DataType resultOf(CallContext call) {
        List<DataType> types = call.getArgumentDataTypes();
        if (types.size() % 2 == 0) {
            throw new ValidationException(USAGE);
        }
        try (Scorer loaded = Scorer.of(read(literal(call, 0)), Options.DEFAULTS)) {
            List<String> absent = new ArrayList<>(loaded.inputNames());
            for (int at = 1; at < types.size(); at += 2) {
                String input = literal(call, at);
                loaded.checkColumn(
                        input,
                        types.get(at + 1).getConversionClass(),
                        types.get(at + 1).toString());
                if (!absent.remove(input)) {
                    throw new ValidationException("The input \"%s\" is given twice.".formatted(input));
                }
            }
            if (!absent.isEmpty()) {
                throw new ValidationException("The model needs the inputs %s too.".formatted(absent));
            }
            return DataTypes.ROW(fieldsOf(loaded));
        }
    }

    private static List<DataTypes.Field> fieldsOf(Scorer loaded) {
        List<DataTypes.Field> fields = new ArrayList<>();
        loaded.outputs().forEach(column -> fields.add(DataTypes.FIELD(column.name(), typeOf(column))));
        if (addsLabel(loaded)) {
            fields.add(DataTypes.FIELD(LABEL, DataTypes.STRING()));
        }
        fields.add(DataTypes.FIELD("row_status", DataTypes.INT()));
        fields.add(DataTypes.FIELD("row_cause", DataTypes.STRING()));
        fields.add(DataTypes.FIELD("row_unsupported", DataTypes.BOOLEAN()));
        return fields;
    }

    private static boolean addsLabel(Scorer loaded) {
        return loaded.hasLabel()
                && loaded.outputs().stream().noneMatch(column -> column.name().equals(LABEL));
    }

    private static DataType typeOf(Column column) {
        Class<?> own = column.valueClass();
        if (own == Map.class) {
            return DataTypes.MAP(
                    column.type().startsWith("map<string") ? DataTypes.STRING() : DataTypes.BIGINT(),
                    DataTypes.FLOAT());
        }
        if (own == Instant.class || own == LocalDateTime.class) {
            return own == Instant.class ? DataTypes.TIMESTAMP_LTZ(6) : DataTypes.TIMESTAMP(6);
        }
        return TypeConversions.fromClassToDataType(own).orElseThrow().nullable();
    }

    private static String literal(CallContext call, int position) {
        Optional<String> text =
                call.isArgumentLiteral(position) ? call.getArgumentValue(position, String.class) : Optional.empty();
        return text.orElseThrow(() -> new ValidationException(USAGE));
    }

    private static byte[] read(String location) {
        Path path = new Path(location);
        try (InputStream file = path.getFileSystem().open(path)) {
            return file.readAllBytes();
        } catch (IOException failure) {
            throw new UncheckedIOException("Cannot read " + location + ": " + failure.getMessage(), failure);
        }
    }
}
