// What each warning is about, so that an output can leave out those that do not bear on it.
#pragma once

#include "base/warning.h"

// In the order of the analysis: each rests on those before it.
typedef enum { TOPIC_SAMPLES, TOPIC_LIGHT, TOPIC_PULSE, TOPIC_OXYGEN, TOPIC_BREATHING } Topic;

Topic warning_topic(WarningCode code);
