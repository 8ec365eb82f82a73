# Writes thresholds.csv and signals.csv beside itself. Run in this folder: Rscript make.R
# The stored files came from wavethresh 4.7.2 (Debian's r-cran-wavethresh).
suppressMessages(library(wavethresh))
set.seed(1)

signals <- character()
results <- NULL
for (name in c("bumps", "blocks", "doppler", "heavi")) {
  for (snr in c(0.2, 1, 3, 7)) {
    n <- if (snr == 3) 512 else 128
    y <- round(DJ.EX(n)[[name]] + rnorm(n, sd = 7 / snr), 3)
    signals <- c(signals, paste(y, collapse = ","))
    coefficients <- wd(y, filter.number = 10, family = "DaubExPhase")
    for (j0 in c(0, 3)) {
      for (policy in c("universal", "sure", "fdr", "cv")) {
        shrink <- function(...) {
          threshold(coefficients, levels = j0:(log2(n) - 1), policy = policy, type = "soft", ...)
        }
        found <- shrink(return.threshold = TRUE)[1]
        # The squared distance moved checks the whole fit, and not only its threshold.
        moved <- if (is.na(found)) NA else sum((wr(shrink()) - y)^2)
        row <- data.frame(signal = length(signals) - 1, j0, policy, threshold = found, moved)
        results <- rbind(results, row)
      }
    }
  }
}
writeLines(signals, "signals.csv")
write.csv(results, "thresholds.csv", row.names = FALSE, quote = FALSE)
