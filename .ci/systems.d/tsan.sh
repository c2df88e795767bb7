# Under ThreadSanitizer.
check_preset tsan
