package org.kronflow.language;

import org.jspecify.annotations.Nullable;
import org.kronflow.compile.Call;
import org.kronflow.compile.Holder;
import org.kronflow.compile.Signal;
import org.kronflow.compile.Signals;
import org.kronflow.layout.Layout;

/** Who holds a method's blocks and its values on edges, and how a value passes between them. */
final class Holders {
    final Holder blocks;
    final Holder edges;

    /** The length of a value on an edge. */
    final int edgeWidth;

    private final Signals s;
    private final @Nullable Copies copies;
    private final int width;
    private final Call toEdges;
    private final Call edgeSum;

    Holders(Layout layout, @Nullable Copies copies, Signals signals) {
        this.copies = copies;
        s = signals;
        width = layout.width();
        blocks = copies == null ? Holder.AGENT : copies.holder;
        edges = copies == null ? Holder.edges(layout.network()) : copies.edges;
        edgeWidth = copies == null ? layout.shared() : Copies.WIDTH;
        toEdges = Calls.toEdges(layout.network(), edgeWidth);
        edgeSum = Calls.edgeSum(layout.network(), edgeWidth);
        signals.raiseWith(this::raise);
    }

    /** Of an agent's value of this length. */
    Holder of(int length) {
        return length == 1 ? Holder.AGENT : blocks;
    }

    Signal raise(Signal value, Holder to) {
        if (value.holder() == to || !to.isRagged()) {
            return value;
        }
        if (copies == null) {
            return s.call(toEdges, edgeWidth, edges, value);
        }
        return to.isOnEdges() ? copies.onEdges(value) : copies.held(value);
    }

    Signal edgeSum(Signal onEdges) {
        return copies == null ? s.call(edgeSum, width, Holder.AGENT, onEdges) : copies.edgeSum(onEdges);
    }
}
