package org.kronflow.algorithm;

import org.kronflow.tile.Field;
import org.kronflow.tile.Link;
import org.kronflow.tile.Sweep;
import org.kronflow.tile.TileMap;
import org.kronflow.tile.TileProx;

/** What a method is built from. Ask for fields, links and operators once, when the method is made. */
public interface Context {
    /** A zeroed field of the agents' width that is part of the state: it is checkpointed, and sleeps with its agent. */
    Field state();

    Field state(int width);

    /** A part of the state that begins at the agents' starts. */
    Field start();

    /** A whole field that every step writes before it reads. */
    Field buffer();

    /** A field that lasts only while one tile is worked on. */
    Field scratch();

    /** Each agent's demand. Do not change it. */
    Field demand();

    /** Through the graph's own weights. */
    Link laplacian();

    /** Through Metropolis weights: x - L x is one round of averaging. */
    Link mixing();

    /** The cost's gradient, or at a kink a subgradient. */
    TileMap gradient();

    /** The gradient of the cost's smooth terms. */
    TileMap smoothGradient();

    /** The prox of all that {@link #smoothGradient} leaves out: kinks, the set and the constraints. */
    TileProx proxOfRest();

    /** The prox of the whole cost, the set and the constraints. */
    TileProx prox();

    /** The largest curvature of any agent's smooth terms near x. */
    double curvature(Field x);

    /** A parameter that must be positive. The name "step" stands for the run's step option. */
    double parameter(String name, double fallback);

    /** The number of rounds taken so far. */
    long round();

    /** Runs over all tiles, on all threads. */
    void sweep(Sweep work);
}
