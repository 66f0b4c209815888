// Makes a file or the simulator deliver in real time, as a device would.
#pragma once

#include "source/source.h"

// Takes over `source`, whose rate must be known, and closes it on failure too.
Source *paced_open(Source *source, Error *error);
