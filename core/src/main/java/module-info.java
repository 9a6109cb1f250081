/** Optimisation over networks of agents. Start the JVM with {@code --add-modules jdk.incubator.vector} for speed. */
module org.kronflow {
    requires org.agrona;
    requires static jdk.incubator.vector;
    requires static jdk.management;
    requires static transitive org.jspecify;

    exports org.kronflow;
    exports org.kronflow.algorithm;
    exports org.kronflow.batch;
    exports org.kronflow.graph;
    exports org.kronflow.mpi;
    exports org.kronflow.problem;
    exports org.kronflow.solve;
    exports org.kronflow.tile;
}
