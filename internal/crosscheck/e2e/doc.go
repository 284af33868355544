// Package e2e holds only tests: of the commands as a user installs them, and of the three solvers
// against each other.
//
// Run them with -count=1, since the cache of test results does not see the code that they build.
package e2e
