package org.kronflow.language;

import java.util.Set;
import org.kronflow.compile.Signal;
import org.kronflow.layout.Batch;
import org.kronflow.layout.Coupling;
import org.kronflow.layout.Goal;
import org.kronflow.layout.Layout;
import org.kronflow.layout.Traits;
import org.kronflow.problem.Group;

/**
 * What changes with time in a problem, and the time at which signals are being made. Where a step can be made to follow the
 * time itself, it is. Otherwise it uses the layout's own instant, and the run must lay the problem out again for each step.
 */
public final class Motion {
    private final Traits traits;
    private final boolean moving;
    final boolean bounds;
    final boolean demand;
    private Signal now;
    private boolean frozen;

    Motion(Layout layout, boolean moving, Signal first) {
        this.moving = moving;
        traits = layout.traits();
        now = first;
        Set<Group.Key> ofBox = Set.of(Group.Key.LOWER, Group.Key.UPPER);
        frozen = moving
                && (layout.coupling() == Coupling.COPIES
                        || layout.goal() == Goal.STATIONARY_POINT
                        || layout.problem().hasUsage()
                        || traits.timesConditions()
                        || traits.times(
                                key -> !ofBox.contains(key) && key != Group.Key.DEMAND && key != Group.Key.START)
                        || (traits.times(ofBox::contains) && !traits.onlyBoxes()));
        bounds = isFollowed() && traits.times(ofBox::contains);
        demand = isFollowed() && traits.times(Group.Key.DEMAND::equals);
    }

    public void enter(Signal time) {
        now = time;
    }

    Signal now() {
        return now;
    }

    boolean moves(Batch.Part part) {
        return isFollowed() && traits.times(part);
    }

    /** A step has used numbers that hold for one instant only. */
    public void freeze() {
        frozen = true;
    }

    /** Whether the problem moves, and all signals so far follow it. */
    public boolean isFollowed() {
        return moving && !frozen;
    }
}
