# Richardson, Shokrollahi and Urbanke's ensemble of maximum degree 50 at n = 10^6.
code: irregular
code.preset: rsu_50
code.n: 1000000
encoder: zero
count: codeword
decoder.max_iterations: 400
channel.ebn0_db: [0.26, 0.29, 0.317]
label: degrees up to 50, n=10⁶
stop.frame_errors: 16
stop.max_frames: 48
plot.title: Rate 1/2 · AWGN, BPSK · sum-product, up to 400 iterations
plot.show: both
plot.xlim: [0.17, 0.33]  # from the Shannon limit, which the points alone would leave out
plot.threshold: true
plot.uncoded: false
plot.references: rsu_million
