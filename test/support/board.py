"""board.py LINK FILE: a board on a pseudo-terminal at LINK, printing FILE's lines over and over."""
import itertools
import os
import sys
import time
import tty

master, slave = os.openpty()
tty.setraw(slave)
os.symlink(os.ttyname(slave), sys.argv[1])
with open(sys.argv[2], "rb") as lines:
    for line in itertools.cycle(lines):
        os.write(master, line)
        time.sleep(0.002)
