// The Verilator harness: plays a stimulus into the wrapped RTL and sends back its outputs.
// src/sim/wiring.h gives both formats. Usage: harness SEED
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "Vtop.h"

#ifndef GEAR
#define GEAR 1 // ticks in one clock period
#endif

namespace {

constexpr int kPipe = 3;
constexpr uint32_t kLongStep = 1 << 16;

struct Record {
    uint32_t ticks;
    uint32_t words[sizeof(Vtop::responses) / GEAR / sizeof(uint32_t)];
};

class Sender {
  public:
    explicit Sender(FILE *pipe) : pipe_(pipe) {
    }

    void add(const Record &record) {
        records_[count_] = record;
        count_ += record.ticks != 0;
        if (count_ == kCapacity)
            flush();
    }

    void flush() {
        if (std::fwrite(records_, sizeof(Record), count_, pipe_) != count_)
            std::exit(EXIT_FAILURE);
        count_ = 0;
    }

  private:
    static constexpr size_t kCapacity = 32768 / sizeof(Record);
    FILE *pipe_;
    size_t count_ = 0;
    Record records_[kCapacity];
};

// Returns 0 at the end of the file.
uint32_t read_word(FILE *file) {
    char digits[9] = "";
    if (std::fscanf(file, "%8s", digits) != 1)
        return 0;
    return static_cast<uint32_t>(std::strtoul(digits, nullptr, 16));
}

// Applies the next step's inputs, and returns its length in clock periods, or 0 at the end.
uint32_t read_step(FILE *file, Vtop &top) {
    uint32_t clocks = read_word(file);
    top.rst = read_word(file) != 0;
    uint32_t words[sizeof top.stimulus / sizeof(uint32_t)];
    for (uint32_t &word : words)
        word = read_word(file);
    std::memcpy(&top.stimulus, words, sizeof words);
    return clocks;
}

void run_step(Vtop &top, uint32_t clocks, Sender &sender) {
    Record record = {};
    const char *responses = reinterpret_cast<const char *>(&top.responses);
    for (; clocks; clocks--) {
        top.clk = 0;
        top.eval();
        for (size_t tick = 0; tick < GEAR; tick++) {
            const char *response = responses + tick * sizeof record.words;
            if (std::memcmp(record.words, response, sizeof record.words) != 0) {
                sender.add(record);
                record.ticks = 0;
                std::memcpy(record.words, response, sizeof record.words);
            }
            record.ticks++;
        }
        top.clk = 1;
        top.eval();
    }
    sender.add(record);
}

} // namespace

int main(int argc, char **argv) {
    FILE *stimulus = std::fopen("stimulus.txt", "r");
    FILE *pipe = fdopen(kPipe, "wb");
    if (argc != 2 || !stimulus || !pipe)
        return EXIT_FAILURE;
    std::setvbuf(pipe, nullptr, _IONBF, 0);

    // Registers start with random bits, so one that lacks a reset is likely to show.
    VerilatedContext context;
    context.threads(1);
    context.randReset(2);
    context.randSeed(static_cast<int>(std::strtol(argv[1], nullptr, 10)));
    Vtop top(&context);
    top.clk = top.rst = 0;
    top.eval();

    Sender sender(pipe);
    for (uint32_t clocks; !context.gotFinish() && (clocks = read_step(stimulus, top));) {
        run_step(top, clocks, sender);
        if (clocks >= kLongStep)
            sender.flush();
    }
    sender.flush();
    top.final();
    return EXIT_SUCCESS;
}
