"""Every supported chip, by its name in the configuration."""

from tlc2mqtt.chips.tlc5924 import TLC5924
from tlc2mqtt.chips.tlc5926 import TLC5926, TLC5927
from tlc2mqtt.chips.tlc5928 import TLC5928
from tlc2mqtt.chips.tlc5929 import TLC5929
from tlc2mqtt.chips.tlc59291 import TLC59291

CHIPS = {chip.name: chip for chip in (TLC5924, TLC5926, TLC5927, TLC5928, TLC5929, TLC59291)}
