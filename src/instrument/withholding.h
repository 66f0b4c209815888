// Takes back the readings that a fault of the bench has falsified.
#pragma once

#include "instrument/diagnosis/diagnosis.h"

void withhold_second(Second *second, Spoilt spoilt);

void withhold_vitals(Vitals *vitals, Spoilt spoilt);
