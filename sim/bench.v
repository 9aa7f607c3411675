// The Icarus bench: plays a stimulus into the wrapped RTL and sends back its outputs, X and Z too.
// src/sim/wiring.h gives both formats. The command line defines the macros.
`timescale 1ns / 1ps
`default_nettype none

module ccdtc$bench;
    // Long enough for any delays in a netlist or its cells.
    localparam HALF_CLOCK = 500;
    localparam WIDTH = 32 * `RESPONSE_WORDS;

    reg clk = 1'b0;
    reg rst = 1'b0;
    reg [32 * `STIMULUS_WORDS - 1:0] stimulus;
    wire [`GEAR * WIDTH - 1:0] responses;

    `WRAPPER wrapper (.clk(clk), .rst(rst), .stimulus(stimulus), .responses(responses));

    integer steps, pipe;
    reg [31:0] clocks, held;
    reg next_rst;
    reg [32 * `STIMULUS_WORDS - 1:0] next_stimulus;
    reg [WIDTH - 1:0] last_response;

    // Leaves `clocks` at 0 at the end of the file.
    task read_step;
        integer i;
        reg [31:0] word;
        begin
            if ($fscanf(steps, "%h %h", clocks, next_rst) != 2) clocks = 0;
            for (i = 0; i < `STIMULUS_WORDS; i = i + 1) begin
                if ($fscanf(steps, "%h", word) != 1) clocks = 0;
                next_stimulus[32 * i +: 32] = word;
            end
        end
    endtask

    task send;
        begin
            if (held != 0) $fwrite(pipe, "%u%z", held, last_response);
            held = 0;
        end
    endtask

    task read_responses;
        integer i;
        for (i = 0; i < `GEAR; i = i + 1) begin
            if (responses[WIDTH * i +: WIDTH] !== last_response) begin
                send;
                last_response = responses[WIDTH * i +: WIDTH];
            end
            held = held + 1;
        end
    endtask

    initial begin
        steps = $fopen("stimulus.txt", "r");
        pipe = $fopen("/dev/fd/3", "wb");
        held = 0;
        #HALF_CLOCK read_step;
        while (clocks != 0) begin
            rst = next_rst;
            stimulus = next_stimulus;
            repeat (clocks) begin
                #HALF_CLOCK;
                if (responses === {`GEAR{last_response}}) held = held + `GEAR;
                else read_responses;
                clk = 1'b1;
                #HALF_CLOCK clk = 1'b0;
            end
            send;
            if (clocks >= 512) $fflush(pipe);
            read_step;
        end
        $fclose(pipe);
        $finish(0);
    end
endmodule

`default_nettype wire
