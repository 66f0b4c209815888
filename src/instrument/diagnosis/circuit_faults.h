// The diagnosis of the stages at which the inputs are wired to the circuit: drive, amplifier, LED.
#pragma once

#include "instrument/checkup.h"

void diagnose_circuit(Checkup *checkup);
