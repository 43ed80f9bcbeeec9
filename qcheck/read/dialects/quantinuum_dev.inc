// What hqslib1_dev.inc adds to hqslib1.inc.
gate sleep(seconds) q { }
