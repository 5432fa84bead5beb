// The settings that shape the search, for a plain plant and a whole one alike. How many candidates
// a single move looks at stands with that move.
#pragma once

namespace tousched {

// Sizes, in jobs, at which the search changes its ways.
inline constexpr int kFewJobs = 12;         // Up to here, many quick rounds beat one slow round.
inline constexpr int kSomeJobs = 30;        // Beyond, moves are guided by estimates, not chance.
inline constexpr int kManyJobs = 60;        // Beyond, a plan keeps the shape of its first plan.
inline constexpr int kVeryManyJobs = 1000;  // Beyond, a short run has no time to reheat a plan.

// Temperatures, in units of what one job's place makes a difference of.
inline constexpr double kHot = 0.6;        // A round starts here, and forgets the plan's shape.
inline constexpr double kWarm = 0.12;      // Above, trucks and blocks change their time of day.
inline constexpr double kMild = 0.05;      // A given plan is refined from here.
inline constexpr double kCool = 0.025;     // Below, only details move.
inline constexpr double kCold = 0.004;     // A round ends here.
inline constexpr double kFrozen = 0.0006;  // A large plain plan still gains down to here.

// A round is cut into stages. Between them the temperature, the penalties and the roulette change,
// and the threads meet.
inline constexpr double kFewestStages = 25, kMostStages = 200;
inline constexpr double kStagePerJob = 10;    // Iterations, at least.
inline constexpr double kLongestStage = 2e4;  // Iterations.
inline constexpr double kLongestLeg = 300;    // Iterations between meetings of threads on one plan.
inline constexpr double kCulls = 2;  // How often a member gives way to a better one, in a round.

// Of exploring, the quick rounds take this share, and one member in so many goes on.
inline constexpr double kShareForQuickRounds = 0.7;
inline constexpr int kMembersPerSurvivor = 7;

// Constraints may be violated at a penalty, since a tight plan can only be rearranged that way.
inline constexpr double kViolatedShare = 0.4;  // Of the time, as the penalties aim for.
inline constexpr double kClosing = 0.91;       // Of a round. From here on they aim for none.
inline constexpr double kPenaltyPace = 1.3;    // Scales the change of a penalty in one stage.
// A colder round begins with the penalties of this temperature, for the constraints that it keeps.
inline constexpr double kFirstPenaltyHeat = 3;

// For this share of a round, a large plant's violations cost less: at first so many temperatures
// for one the size of a job. A set-up as long as a job costs so many beside its price.
inline constexpr double kGuided = 0.8, kSoftPenalty = 10, kSetUpBias = 6;

// Demand charges are priced on a smooth maximum, blurred by so much of a job's power. A replan has
// less, since its old plan is packed right up to the peak.
inline constexpr double kLeastBlur = 1e-4, kMostBlur = 0.2, kMostReplanBlur = 0.02;

// Shares of a run.
inline constexpr double kEnd = 0.99;            // The search's. The rest is for breaking ties.
inline constexpr double kShareForBound = 0.08;  // Of a whole plant.

// Shares of what is left of a whole plant's run, in the order of its steps. Those that minimise a
// violation end as soon as it is gone.
inline constexpr double kShareToMend = 0.4;     // The plan of the plain relaxation.
inline constexpr double kShareToRefine = 0.15;  // A plan that was given.
inline constexpr double kShareToRepair = 0.05;  // The same in a replan that charges for moves.
inline constexpr double kShareForRoughCut = 0.1;
inline constexpr double kShareForFeasibility = 0.6;
inline constexpr double kShareForLeftOut = 0.35, kShareForFrozen = 0.3, kShareForOverdue = 0.45;
inline constexpr double kShareToTryReheating = 0.2;  // A plan that was given.

// A whole plant starts from the plan of its plain relaxation, as far as that is like it.
inline constexpr double kMostUnlikeJobs = 0.2;  // With more jobs in precedence, it is not tried.
inline constexpr double kShareForTrial = 0.02;  // Of the run, to find out how like it is.
inline constexpr double kMostForRelaxation = 0.95;  // Of the run, where it is exact.
inline constexpr double kShareForLikeness = 0.4;    // Where it only gives the better first plan.
inline constexpr double kHalvingError = 0.05;       // An error that halves that, in temperatures.

inline constexpr double kGentlest = 0.05;  // Of the usual temperatures, to mend a plan at.
// With fewer iterations for each job, a large plan that is reheated has no time to settle again.
inline constexpr double kAmpleWork = 8e3;
// Iterations, times the jobs squared, that it takes to settle an order in which jobs share things.
inline constexpr double kWorkToShare = 40;
// Mending a violation the size of a job is taken to cost so many temperatures.
inline constexpr double kToMend = 3;

// Of a plain plant alone.
// A tolerance under which violations hardly occur.
inline constexpr double kStrict = 0.01;
// For each late truck and job.
inline constexpr double kIterationsToMend = 500;
// Iterations per job. With fewer, a plan that was reheated would not settle again in time.
inline constexpr double kEnoughToReheat = 200;
// A member's bias fades out between these temperatures, well before the plan's details settle.
inline constexpr double kFullyBiased = 0.3, kUnbiased = 0.1;
// Of the trucks, as the penalty aims for at first.
inline constexpr double kOverloadedShare = 0.08;
// Shares of a round: until the overloads are phased out, the longest that a violation may last,
// and from where on more trucks may mend it.
inline constexpr double kPhasedOut = 0.8, kLongestViolation = 0.4, kLastResort = 0.93;

}  // namespace tousched
