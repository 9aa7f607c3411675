boardsdir = $(sensorsdir)/boards
dist_boards_DATA =
dist_boards_DATA += sensors/boards/hx8k-breakout.ccd
dist_boards_DATA += sensors/boards/icebreaker.ccd
dist_boards_DATA += sensors/boards/icestick.ccd
dist_boards_DATA += sensors/boards/upduino.ccd
