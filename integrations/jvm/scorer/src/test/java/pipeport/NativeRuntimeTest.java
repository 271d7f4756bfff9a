package pipeport;

import static org.junit.jupiter.api.Assertions.assertEquals;

import com.sun.jna.NativeLibrary;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Each test has a JVM of its own, since the library loads only once. */
@Timeout(600)
@EnabledOnOs(OS.LINUX)
class NativeRuntimeTest {
    private static final String CLASS_PATH = System.getProperty("java.class.path");

    @Test
    void loadsWithTelemetryOffAndALongClassPath() throws Exception {
        String padding = (File.pathSeparator + "absent.jar").repeat(8000);
        assertEquals("1 1", run(CLASS_PATH + padding, "once"));
    }

    @Test
    void jobsShareOneCopyOfTheLibraryOnlyIfTheClusterHoldsIt() throws Exception {
        assertEquals("1 1", run(CLASS_PATH, "shared"));
        assertEquals("1 2", run(CLASS_PATH, "own"));
    }

    private static String run(String classPath, String how) throws Exception {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        ProcessBuilder builder = new ProcessBuilder(java, "-cp", classPath, Child.class.getName(), how);
        builder.environment().remove(NativeRuntime.SWITCH);
        return new String(builder.redirectError(ProcessBuilder.Redirect.DISCARD)
                .start()
                .getInputStream()
                .readAllBytes());
    }

    /** Prints the switch as C sees it, and how many copies of the library are mapped. */
    public static final class Child {
        public static void main(String[] args) throws Exception {
            NativeRuntime.turnTelemetryOff();
            Object[] name = {NativeRuntime.SWITCH};
            String value = NativeLibrary.getInstance("c").getFunction("getenv").invokeString(name, false);
            // Were the switch not set, the runtime must not load.
            if (!"1".equals(value)) {
                return;
            }
            for (int job = 0; job < (args[0].equals("once") ? 1 : 2); job++) {
                runJob(args[0].equals("own") ? ClassLoader.getPlatformClassLoader() : Child.class.getClassLoader());
                System.gc();
            }
            List<String> maps = Files.readAllLines(Path.of("/proc/self/maps"));
            long copies = maps.stream()
                    .filter(line -> line.contains("libonnxruntime4j_jni"))
                    .map(line -> line.substring(line.indexOf('/')))
                    .distinct()
                    .count();
            System.out.print(value + " " + copies);
        }

        private static void runJob(ClassLoader cluster) throws Exception {
            URL jar = ai.onnxruntime.OrtEnvironment.class
                    .getProtectionDomain()
                    .getCodeSource()
                    .getLocation();
            try (URLClassLoader job = new URLClassLoader(new URL[] {jar}, cluster)) {
                job.loadClass("ai.onnxruntime.OrtEnvironment")
                        .getMethod("getEnvironment")
                        .invoke(null);
            }
        }
    }
}
