// What a capture's chapter in the lab's report is called, and where it stands.
#pragma once

#include "output/report/report.h"

BuildStage chapter_stage(const Report *report);

// Chapters go in the order of this: by their stage, and a breath-hold after a finger at rest.
size_t chapter_rank(const Report *report);

// One word for the names of its files, as "amplifier" or "hold".
const char *chapter_key(const Report *report);

const char *chapter_title(const Report *report);

// A sentence on what a capture without a finger was taken for.
const char *chapter_introduction(const Report *report);
