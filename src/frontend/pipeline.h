// The front end, from a source's frames to each LED's light. It goes one way: check the request,
// survey the signal, make a plan, and then read the signal once, a block at a time.
#pragma once

#include "frontend/front_end.h"

// Of two LEDs, the one whose carrier alone has been found; else LED_COUNT.
Led front_end_lone_led(const FrontEnd *front);

// A shorter capture gives no light at all.
#define PIPELINE_SHORTEST_S 0.1

typedef struct Pipeline Pipeline;

// Reads a file, or the part that the options name, into the sink; it looks through the file first
// to understand the signal. Returns the finished pipeline for its results, or NULL.
Pipeline *pipeline_run(Source *source, const SignalOptions *options, LightSink sink,
                       Progress progress, Error *error);

// For a live source. The first frames, about a second, are held until the signal is understood,
// and are then delivered like the rest. It keeps looking for carriers that are missing.
Pipeline *pipeline_create(const SourceInfo *info, const SignalOptions *options, LightSink sink,
                          Error *error);
bool pipeline_process(Pipeline *pipeline, const float *frames, size_t count, Error *error);
bool pipeline_finish(Pipeline *pipeline, Error *error);

// Turns the lock-in's time constant while a modulated signal is being read, as lockin_set_tau.
void pipeline_set_tau(Pipeline *pipeline, double tau_s);

// The signal is SIGNAL_UNKNOWN until it is understood.
const FrontEnd *pipeline_front_end(const Pipeline *pipeline);

void pipeline_destroy(Pipeline *pipeline);
