package org.kronflow.verdict;

import org.jspecify.annotations.Nullable;
import org.kronflow.layout.Assessment;
import org.kronflow.layout.Blocks;
import org.kronflow.layout.Layout;
import org.kronflow.tile.Field;

/** Judges a stated method on a partitioned problem, whose fields hold the copies end to end from {@link Field#ALIGN} on. */
public final class CopyResiduals implements Criterion {
    private final BlockResiduals residuals;
    private final double[] copies;
    private final double[] prices;

    public CopyResiduals(Layout layout) {
        Blocks blocks = new Blocks(layout);
        residuals = new BlockResiduals(layout, blocks, false);
        copies = blocks.array();
        prices = blocks.array();
    }

    @Override
    public void assess(Field point, @Nullable Field multipliers, Assessment into) {
        System.arraycopy(point.data(), Field.ALIGN, copies, 0, copies.length);
        if (multipliers != null) {
            System.arraycopy(multipliers.data(), Field.ALIGN, prices, 0, prices.length);
        }
        residuals.assess(copies, prices, into);
    }

    @Override
    public Field ownBlocks(Field point) {
        return residuals.point();
    }
}
