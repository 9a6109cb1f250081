package org.kronflow.tile;

import org.kronflow.InputException;

/**
 * What goes wrong on the network. A receiver that gets no message keeps using the last one it got.
 *
 * @param loss the probability that a message is dropped
 * @param delay the steps by which every message is late
 * @param quantize the grid to which sent numbers are rounded, or 0
 * @param noise the standard deviation of the Gaussian noise added to each number received
 * @param activation the probability that an agent is awake in a step; asleep, it neither moves nor sends
 */
public record Impairments(double loss, int delay, double quantize, double noise, double activation) {
    public static final Impairments NONE = new Impairments(0, 0, 0, 0, 1);

    public Impairments {
        if (!(loss >= 0 && loss <= 1)) {
            throw new InputException("loss must be a probability from 0 to 1");
        }
        if (delay < 0 || delay > 10_000) {
            throw new InputException("delay must be from 0 to 10000 steps");
        }
        if (!(quantize >= 0 && noise >= 0 && Double.isFinite(quantize + noise))) {
            throw new InputException("quantize and noise must be finite and not negative");
        }
        if (!(activation > 0 && activation <= 1)) {
            throw new InputException("activation must be a probability above 0 and at most 1");
        }
    }

    public boolean any() {
        return loss > 0 || delay > 0 || quantize > 0 || noise > 0 || activation < 1;
    }
}
