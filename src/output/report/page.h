// report.html: one page that needs no other file.
#pragma once

#include "output/report/report.h"

#include <stdio.h>

// For a report that has all its other files.
void report_write_page(FILE *stream, const Report *report);
