// A seeded model of the bench, as a source that delivers as fast as it is read.
#pragma once

#include "simulator/fault.h"
#include "simulator/subject.h"
#include "source/drive_knobs.h"
#include "source/source.h"

typedef struct {
    SubjectOptions subject;
    double rate_hz; // 0: 22050, or 100 for a plain pulse wave
    SignalKind signal;
    double carriers_hz[2]; // an IR carrier of 0 leaves that LED dark
    const char *slots;     // as --slots takes it, or NULL
    size_t photodiodes;
    double gain;       // of the amplifier; past about 2.5 it saturates
    double room_light; // 1 is an ordinary lab, 0 darkness
    double mains_hz;
    double noise_v;
    double clock_ppm; // by which the drive runs fast; NaN leaves it to the seed
    Fault fault;
    bool is_endless;         // the scenario repeats
    const DriveKnobs *knobs; // NULL leaves the drive at its usual level
} SimulatorOptions;

SimulatorOptions simulator_default_options(void);

// NULL on failure.
Source *simulator_open(const SimulatorOptions *options, Error *error);

// The source behind `--input sim[:SCENARIO]`: it never ends. `scenario`, `slots` and `knobs` may
// be NULL, and a rate of 0 is the usual one. NULL on failure.
Source *simulator_open_live(const char *scenario, SignalKind signal, const double carriers_hz[2],
                            const char *slots, double rate_hz, const DriveKnobs *knobs,
                            Error *error);
