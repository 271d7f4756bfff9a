package pipeport;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.time.temporal.ChronoUnit;
import java.util.List;

/** Dates and timestamps as the numbers that a file has for them. Each cast is Spark's. */
final class Times {
    static final List<String> TYPES = List.of("date", "timestamp", "timestamp_ntz");
    static final List<Class<?>> CLASSES = List.of(
            LocalDate.class,
            LocalDateTime.class,
            Instant.class,
            OffsetDateTime.class,
            ZonedDateTime.class,
            java.sql.Date.class,
            java.sql.Timestamp.class);

    private static final DateTimeFormatter ISO = new DateTimeFormatterBuilder()
            .appendPattern("uuuu-M-d[['T'][ ]")
            .append(DateTimeFormatter.ISO_LOCAL_TIME)
            .appendPattern("[ ][XXX][XX]]")
            .toFormatter()
            .withResolverStyle(ResolverStyle.STRICT);

    private Times() {}

    /** A date is days since 1970, and a timestamp seconds. */
    static double number(Object value, String wanted, ZoneId zone) {
        try {
            Object moment = momentOf(value, wanted);
            if (wanted.equals("timestamp")) {
                return seconds(
                        moment instanceof LocalDateTime clock
                                ? clock.atZone(zone).toInstant()
                                : (Instant) moment);
            }
            LocalDateTime clock =
                    moment instanceof Instant instant ? LocalDateTime.ofInstant(instant, zone) : (LocalDateTime) moment;
            return wanted.equals("date") ? clock.toLocalDate().toEpochDay() : seconds(clock.toInstant(ZoneOffset.UTC));
        } catch (DateTimeException failure) {
            throw new Unfit();
        }
    }

    static Instant instantOf(double seconds) {
        double whole = Math.floor(seconds);
        return Instant.ofEpochSecond((long) whole).plus(Math.round((seconds - whole) * 1e6), ChronoUnit.MICROS);
    }

    /** An Instant, or a LocalDateTime. */
    private static Object momentOf(Object value, String wanted) {
        if (value instanceof CharSequence text) {
            Object parsed =
                    ISO.parseBest(text.toString().strip(), OffsetDateTime::from, LocalDateTime::from, LocalDate::from);
            // A text shows its own clock, whatever its offset.
            return parsed instanceof OffsetDateTime time && !wanted.equals("timestamp")
                    ? time.toLocalDateTime()
                    : momentOf(parsed, wanted);
        }
        if (value instanceof Instant || value instanceof LocalDateTime) {
            return value;
        }
        if (value instanceof LocalDate date) {
            return date.atStartOfDay();
        }
        if (value instanceof java.sql.Date date) {
            return date.toLocalDate().atStartOfDay();
        }
        if (value instanceof java.sql.Timestamp time) {
            return time.toInstant();
        }
        if (value instanceof OffsetDateTime time) {
            return time.toInstant();
        }
        if (value instanceof ZonedDateTime time) {
            return time.toInstant();
        }
        throw new Unfit();
    }

    /** Far from 1970 a double has no room for microseconds, and must stay inside its second. */
    private static double seconds(Instant instant) {
        double whole = instant.getEpochSecond();
        int micros = instant.getNano() / 1000;
        return micros == 0
                ? whole
                : Math.min(Math.max(whole + micros / 1e6, Math.nextUp(whole)), Math.nextDown(whole + 1));
    }
}
