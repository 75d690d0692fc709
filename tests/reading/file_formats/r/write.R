# Writes the files in this folder: Rscript write.R
trial <- data.frame(
  x = c(0.1, NA, 2.831, 7), count = 1:4, dose = c(5L, NA, 7L, 9L),
  arm = factor(c("low", "high", NA, "low")), who = c("Zoë", NA, "Ann", "Bo"),
  cured = c(TRUE, FALSE, NA, TRUE), day = as.Date("2020-01-02") + c(0, 1, NA, 400),
  moment = as.POSIXct("2020-01-02 03:04:05", tz = "UTC") + 0:3,
  took = as.difftime(c(1, 1.5, NA, 2), units = "mins"), odd = 1:4 * 1i
)
trial$nested <- list(1, 2:3, "a", NULL)
trial$pair <- matrix(1:8, 4)
saveRDS(trial, "trial.rds")
saveRDS(trial, "trial_version_2.rds", version = 2, compress = "bzip2")
saveRDS(trial, "trial_ascii.rds", ascii = TRUE)

heights <- c(1.62, 1.75, 1.8)
scores <- matrix(c(1, 2, 3, 4.5, 5, 6), 3, dimnames = list(NULL, c("before", "after")))
named <- data.frame(size = c(3, 5, 4), row.names = c("a", "b", "c"))
fit <- lm(x ~ count, trial)
double <- function(x) 2 * x
save(heights, double, trial, scores, named, fit, file = "workspace.rda", compress = "xz")

saveRDS(1:1e9, "billion.rds")
saveRDS(double, "function.rds")
