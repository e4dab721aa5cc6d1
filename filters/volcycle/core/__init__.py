"""Arrays in, arrays out: filtrations, pairing, trees and volumes. Private to volcycle."""
