    // The inner bus, which is the same for every adapter and leads to the registers.
    output wire        bus_clk,
    output wire        bus_rst,         // active high and asynchronous
    output wire        bus_write,       // high for one clock in each write
    output wire [11:0] bus_address,     // in bytes
    output wire [3:0]  bus_strobes,     // which bytes of bus_write_data to write
    output wire [31:0] bus_write_data,
    input  wire [31:0] bus_read_data,   // the word at bus_address, in the same clock
    input  wire        bus_fault        // the access needs an error response
