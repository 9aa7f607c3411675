# One non-recursive build. Each folder lists its own files in a local.mk.

AM_CPPFLAGS = -I$(srcdir)/src -I$(builddir) -I$(srcdir) -D_XOPEN_SOURCE=700 \
	-DSENSORS_DIR='"$(sensorsdir)"' $(LIBRARIES_CFLAGS) $(CFITSIO_CFLAGS)
# A value that a switch on an enum leaves out is an error in every build: see src/base/unreachable.h.
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion -Werror=switch -Werror=switch-enum
ARFLAGS = cr
AM_MAKEFLAGS = --no-print-directory
LDADD = libccdtc.a $(LIBRARIES_LIBS)

bin_PROGRAMS = ccdtc
ccdtc_SOURCES =
noinst_LIBRARIES = libccdtc.a
libccdtc_a_SOURCES =
nodist_libccdtc_a_SOURCES = embedded_files.c

BUILT_SOURCES =
CLEANFILES = embedded_files.c
MAINTAINERCLEANFILES =
EXTRA_DIST = build-aux/embed.sh $(EMBEDDED)
TESTS =
check_PROGRAMS =

# Files that the program carries inside it: see src/base/embedded.h.
EMBEDDED =

embedded_files.c: $(EMBEDDED) build-aux/embed.sh Makefile
	$(AM_V_GEN)$(SHELL) $(srcdir)/build-aux/embed.sh $(srcdir) $(EMBEDDED) >$@.tmp && mv $@.tmp $@

# The stages, in the order in which they may include each other.
include src/base/local.mk
include src/syntax/local.mk
include src/tree/local.mk
include src/solve/local.mk
include src/elaborate/local.mk
include src/prove/local.mk
include src/trace/local.mk
include src/monitor/local.mk
include src/capture/local.mk
include src/sensor/local.mk
include src/synth/local.mk
include src/verilog/local.mk
include src/guard/local.mk
include src/fpga/local.mk
include src/model/local.mk
include src/bus/local.mk
include src/sim/local.mk
include src/diagram/local.mk
include src/report/local.mk
include src/verify/local.mk
include src/cli/local.mk

include sensors/local.mk
include sensors/boards/local.mk
include packaging/local.mk
include tests/local.mk
include bench/local.mk
