/* The entry point. It is alone in this file so that the fuzzers can link everything else. */
#include "cli/dispatch.h"

int main(int argc, char **argv) {
    return dispatch(argc, argv);
}
