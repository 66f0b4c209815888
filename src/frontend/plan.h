// Decides how to read a signal, from the request and the survey's facts alone. It reads no sample.
#pragma once

#include "frontend/survey/survey.h"

// A front end that knows nothing of the signal yet.
FrontEnd plan_blank(const SourceInfo *info, const SignalOptions *options);

// Gives a blank front end its kind of signal, lanes, carriers and filter, and notes each guess.
bool plan_make(const Request *request, const Survey *survey, FrontEnd *front, Error *error);

// Completes a capture's description with what was planned.
void plan_describe(const Request *request, const FrontEnd *front, SourceInfo *info);

// Sets the lock-in's time constant, and what follows from it.
void plan_set_tau(FrontEnd *front, double tau_s);
