// report.html: one page that needs no other file.
#pragma once

#include "output/report/report.h"

#include <stdio.h>

// For reports that have all their other files. Several are the chapters of the page.
void report_write_page(FILE *stream, const Report *reports, size_t count);
