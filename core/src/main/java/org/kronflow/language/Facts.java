package org.kronflow.language;

import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.kronflow.tile.Compression;
import org.kronflow.tile.Field;

/** What the run around a method knows. Each is asked for only if a formula needs it. */
public interface Facts {
    /** One of the numbers that must be measured, such as "smoothness". */
    double measured(String name);

    /** One of those that differ between agents: "modulus" or "dualstep". */
    Field measuredEach(String name);

    /** What the averaging methods average. */
    Field values();

    /** The values that the run gives to a parameter; none if it keeps its default. */
    double[] given(String parameter);

    /** The compressor that the run names as a parameter's value. */
    Optional<Compression> compressor(String parameter);

    long seed();

    /** Whether the run moves the time that the problem's formulas name. */
    boolean moving();

    /** How many of an agent's rows a gradient uses, or 0 for all. */
    int batch();

    @Nullable
    DoubleUnaryOperator gain();

    /** The number, from 1, under which the method's k-th link from 0 draws its faults. */
    int linkNumber(int k);
}
