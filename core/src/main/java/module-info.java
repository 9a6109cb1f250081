/** Optimisation over networks of agents. Start the JVM with {@code --add-modules jdk.incubator.vector} for speed. */
@SuppressWarnings({"module", "exports"}) // The readers are built later, and see more than users do.
module org.kronflow {
    requires org.agrona;
    requires static jdk.incubator.vector;
    requires static jdk.management;
    requires static transitive org.jspecify;

    exports org.kronflow;
    exports org.kronflow.algorithm;
    exports org.kronflow.batch;
    exports org.kronflow.compare;
    exports org.kronflow.graph;
    exports org.kronflow.mpi;
    exports org.kronflow.problem;
    exports org.kronflow.solve;
    exports org.kronflow.tile;

    // For the readers, which size their work as the solver will.
    exports org.kronflow.formula to
            org.kronflow.io;
    exports org.kronflow.layout to
            org.kronflow.io;
    exports org.kronflow.network to
            org.kronflow.io;
}
