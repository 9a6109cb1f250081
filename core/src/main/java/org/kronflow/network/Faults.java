package org.kronflow.network;

import org.kronflow.tile.Disruptions;
import org.kronflow.tile.Impairments;

/** All that can go wrong on a network. */
public record Faults(Impairments impairments, Disruptions disruptions) {
    public static final Faults NONE = new Faults(Impairments.NONE, Disruptions.NONE);

    public boolean any() {
        return impairments.any() || disruptions.any();
    }

    public boolean haveSleepers() {
        return impairments.activation() < 1;
    }

    /** Whether a message either arrives whole and at once, or is lost independently of all others. */
    boolean areOnlyLosses() {
        return !haveSleepers()
                && impairments.delay() == 0
                && impairments.quantize() == 0
                && impairments.noise() == 0
                && !disruptions.any();
    }

    /** Whether all of an agent's neighbours hear the same from it. */
    boolean dependOnSenderAlone() {
        return !haveSleepers()
                && impairments.loss() + impairments.noise() + disruptions.linkFailure() + disruptions.extraDelay() == 0;
    }
}
