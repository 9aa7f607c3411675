// A Wishbone slave for classic cycles, with one wait state. wb_adr_i counts bytes.
module ccdtc_bus_wishbone (
    input  wire        wb_clk_i,
    input  wire        wb_rst_i,
    input  wire        wb_cyc_i,
    input  wire        wb_stb_i,
    input  wire        wb_we_i,
    input  wire [11:0] wb_adr_i,
    input  wire [31:0] wb_dat_i,
    input  wire [3:0]  wb_sel_i,
    output wire [31:0] wb_dat_o,
    output wire        wb_ack_o,
    output wire        wb_err_o,

`include "inner_ports.vh"
);
    // Wishbone's reset counts only at a clock edge, and the registers' acts at once.
    reg resetting;
    always @(posedge wb_clk_i) resetting <= wb_rst_i;

    reg        answering, fault;
    reg [31:0] read_data;
    wire       selected = wb_cyc_i && wb_stb_i;

    always @(posedge bus_clk or posedge bus_rst)
        if (bus_rst) begin
            {answering, fault, read_data} <= 34'd0;
        end else begin
            answering <= selected && !answering;
            fault     <= bus_fault;
            read_data <= bus_read_data;
        end

    assign bus_clk        = wb_clk_i;
    assign bus_rst        = resetting;
    assign bus_write      = selected && wb_we_i && !answering;
    assign bus_address    = wb_adr_i;
    assign bus_strobes    = wb_sel_i;
    assign bus_write_data = wb_dat_i;

    assign wb_dat_o = read_data;
    assign wb_ack_o = selected && answering && !fault;
    assign wb_err_o = selected && answering && fault;
endmodule
