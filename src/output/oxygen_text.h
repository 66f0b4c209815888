// The oxygen results in words, for the summary and the report alike.
#pragma once

#include "instrument/analysis.h"
#include "instrument/breath_hold.h"

enum { OXYGEN_TEXT_SIZE = 512 };

// "red/IR", or the name of a lone LED's level.
const char *oxygen_trend_name(const Analysis *analysis);

// "R and the level", "R alone" or "the level alone".
const char *oxygen_evidence_phrase(DipEvidence evidence);

// How the capture's R became its SpO2, with the numbers put in.
void oxygen_describe_sum(const Analysis *analysis, char text[OXYGEN_TEXT_SIZE]);

void oxygen_describe_dip(const Analysis *analysis, const Dip *dip, char text[OXYGEN_TEXT_SIZE]);

// Its length, and its dip or why there is none.
void oxygen_describe_hold(const Analysis *analysis, const BreathHold *hold,
                          char text[OXYGEN_TEXT_SIZE]);
