/** Reads problems, grids, graphs, data and methods from files, and writes results. */
module org.kronflow.io {
    requires transitive org.kronflow;
    requires com.fasterxml.jackson.core;
    requires de.siegmar.fastcsv;
    requires org.agrona;
    requires org.snakeyaml.engine.v2;
    requires us.hebi.matlab.mat.mfl.core;

    exports org.kronflow.io;
    exports org.kronflow.output;
}
