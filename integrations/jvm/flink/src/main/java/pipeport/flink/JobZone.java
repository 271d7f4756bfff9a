package pipeport.flink;

import java.time.ZoneId;
import org.apache.flink.configuration.ConfigOptions;
import org.apache.flink.configuration.ReadableConfig;
import org.slf4j.LoggerFactory;
import pipeport.Scorer;

/** A job's time zone is that of its tables, and else that of the JVM. */
final class JobZone {
    private JobZone() {}

    static void check(Scorer model, ReadableConfig config) {
        String named = config.get(
                ConfigOptions.key("table.local-time-zone").stringType().defaultValue("default"));
        ZoneId own = named.equals("default") ? ZoneId.systemDefault() : ZoneId.of(named, ZoneId.SHORT_IDS);
        model.checkZone(own).ifPresent(LoggerFactory.getLogger(OnnxScorer.class)::warn);
    }
}
