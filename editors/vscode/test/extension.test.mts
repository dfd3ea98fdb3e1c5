// All topics share one editor, with the default settings, since it is slow to start.
import "./examples.mts";
import "./own-programs.mts";
import "./debugging.mts";
import "./first-order.mts";
import "./instance.mts";
import "./handover.mts";
import "./results.mts";
