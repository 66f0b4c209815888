"""board.py LINK FILE HZ: a board on a pseudo-terminal at LINK that prints FILE's lines over and
over, so many a second."""
import itertools
import os
import sys
import time
import tty

master, slave = os.openpty()
tty.setraw(slave)
os.symlink(os.ttyname(slave), sys.argv[1])
start_s = time.monotonic()
with open(sys.argv[2], "rb") as lines:
    for row, line in enumerate(itertools.cycle(lines)):
        time.sleep(max(0, start_s + row / float(sys.argv[3]) - time.monotonic()))
        os.write(master, line)
