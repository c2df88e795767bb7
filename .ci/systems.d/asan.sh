# Under AddressSanitizer and UndefinedBehaviorSanitizer.
check_preset asan
