package pipeport;

import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtLoggingLevel;
import ai.onnxruntime.OrtSession;
import ai.onnxruntime.OrtSession.SessionOptions.OptLevel;
import com.sun.jna.NativeLibrary;
import com.sun.jna.Platform;
import java.nio.file.Path;

/** The one way to ONNX Runtime, which has its telemetry turned off before it loads. */
final class NativeRuntime {
    static final String SWITCH = "ORT_DISABLE_TELEMETRY";

    private static volatile OrtEnvironment environment;

    private NativeRuntime() {}

    static OrtEnvironment environment() throws OrtException {
        return environment == null ? started() : environment;
    }

    private static synchronized OrtEnvironment started() throws OrtException {
        turnTelemetryOff();
        environment = OrtEnvironment.getEnvironment();
        if (!"0".equals(System.getenv(SWITCH))) {
            environment.setTelemetry(false);
        }
        return environment;
    }

    /** With a path, ONNX Runtime finds the weights that lie beside the file. */
    static OrtSession open(byte[] file, Path path, Options given) throws OrtException {
        OrtEnvironment runtime = environment();
        try (OrtSession.SessionOptions options = new OrtSession.SessionOptions()) {
            options.setIntraOpNumThreads(given.threads());
            options.setOptimizationLevel(OptLevel.valueOf(given.optimizationLevel()));
            // Each failure is thrown, and need not be printed too.
            options.setSessionLogLevel(OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL);
            if (given.usesCuda()) {
                options.addCUDA();
            }
            if (path != null) {
                String folder = path.toAbsolutePath().getParent().toString();
                options.addConfigEntry("session.model_external_initializers_file_folder_path", folder);
            }
            return runtime.createSession(file, options);
        }
    }

    /**
     * The runtime starts its telemetry as it loads, before it can be told anything, and that can
     * crash a JVM with a long class path. Only the variable stops it, and only C can set one.
     */
    static void turnTelemetryOff() {
        if (!Platform.isWindows() && System.getenv().getOrDefault(SWITCH, "").isEmpty()) {
            NativeLibrary.getInstance(Platform.C_LIBRARY_NAME)
                    .getFunction("setenv")
                    .invokeInt(new Object[] {SWITCH, "1", 1});
        }
    }
}
