package org.kronflow.network;

import org.kronflow.Hashing;
import org.kronflow.kernel.Selection;
import org.kronflow.tile.Compression;

/** Compresses blocks in place, with room of its own for each worker. */
final class Compressor {
    private final Compression how;
    private final double[][] scores;

    Compressor(Compression how, int workers, int longest) {
        this.how = how;
        scores = new double[workers][how.kind() == Compression.Kind.NONE ? 0 : longest];
    }

    void apply(int worker, double[] data, int at, int length, long key) {
        if (how.kind() == Compression.Kind.TOPK || how.kind() == Compression.Kind.RANDK) {
            select(scores[worker], data, at, length, key);
            return;
        }
        boolean signs = how.kind() == Compression.Kind.SIGN;
        double sum = 0;
        for (int c = 0; c < length; c++) {
            sum += signs ? Math.abs(data[at + c]) : data[at + c] * data[at + c];
        }
        double unit = signs ? sum / length : Math.sqrt(sum) / how.size();
        for (int c = 0; c < length && unit != 0; c++) {
            double value = data[at + c];
            data[at + c] = Math.signum(value)
                    * unit
                    * (signs ? 1 : Math.floor(Math.abs(value) / unit + Hashing.uniform(key, c)));
        }
    }

    private void select(double[] score, double[] data, int at, int length, long key) {
        for (int c = 0; c < length; c++) {
            score[c] = how.kind() == Compression.Kind.TOPK ? Math.abs(data[at + c]) : Hashing.uniform(key, c);
        }
        Selection.markHighest(score, 0, 1, length, how.size());
        for (int c = 0; c < length; c++) {
            data[at + c] = score[c] == 0 ? 0 : data[at + c];
        }
    }
}
