package org.kronflow.prox;

import org.kronflow.batch.BatchSet;
import org.kronflow.batch.Lanes;
import org.kronflow.batch.Span;
import org.kronflow.formula.Column;
import org.kronflow.formula.Planes;
import org.kronflow.kernel.Proximal;

/** lower &lt;= x &lt;= upper. Projects in place if asked to. */
public final class Box implements BatchSet {
    private final int dimension;
    private final Planes lower;
    private final Planes upper;

    public Box(int dimension, int count, Column lower, Column upper) {
        this.dimension = dimension;
        this.lower = new Planes(lower, count);
        this.upper = new Planes(upper, count);
    }

    public Planes lower() {
        return lower;
    }

    public Planes upper() {
        return upper;
    }

    @Override
    public void project(Lanes out, Lanes x, Span span) {
        for (int k = 0; k < dimension; k++) {
            Proximal.clamp(
                    out.data(),
                    out.at(k),
                    x.data(),
                    x.at(k),
                    lower.data(),
                    lower.at(k, span.first()),
                    upper.data(),
                    upper.at(k, span.first()),
                    span.count());
        }
    }
}
