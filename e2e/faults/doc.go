// Package faults checks that a cluster of real processes stays linearizable
// while its members are killed, paused, cut off and replaced.
package faults
