package pipeport;

import java.io.Serializable;
import java.util.List;

/**
 * How a file is run.
 *
 * @param fetches the outputs or intermediate values to give. None is for every output
 * @param independentRows your word that no row's answer depends on the others of its batch
 * @param threads how many one call may use. 0 is for one on each core
 * @param optimizationLevel NO_OPT, BASIC_OPT, EXTENDED_OPT or ALL_OPT
 * @param usesCuda needs the artifact onnxruntime_gpu in the place of onnxruntime
 */
public record Options(
        List<String> fetches, boolean independentRows, int threads, String optimizationLevel, boolean usesCuda)
        implements Serializable {
    /** One thread, since a service or a cluster already keeps each core busy. */
    public static final Options DEFAULTS = new Options(List.of(), false, 1, "ALL_OPT", false);

    public Options {
        fetches = List.copyOf(fetches);
    }

    public Options withFetches(List<String> values) {
        return new Options(values, independentRows, threads, optimizationLevel, usesCuda);
    }

    public Options withIndependentRows(boolean areIndependent) {
        return new Options(fetches, areIndependent, threads, optimizationLevel, usesCuda);
    }

    public Options withThreads(int count) {
        return new Options(fetches, independentRows, count, optimizationLevel, usesCuda);
    }
}
