/** A way in which one engine, or one release of it, reads SQL and another does not. */
export type Flag =
  /* Syntax and names. */
  /** `''` in a text is a quote. Otherwise it ends one text and starts the next. */
  | "doublesQuotes"
  /** A backslash in a text stands for itself, and double quotes hold no text. */
  | "hasStandardTexts"
  /** `${name}` stands for a setting of the session. */
  | "substitutesVariables"
  /** `SELECT *, ... AS x` takes the place of a column x that is there already. */
  | "replacesColumns"
  /** A column with no alias spells BETWEEN as two comparisons. */
  | "spellsOutBetween"
  /** `regexp_replace` has a fourth operand, which shows in the name of a column. */
  | "replacesFromPosition"

  /* What the optimizer may do. Each of these turns a rule on. */
  | "computesRepeatsEarly"
  | "mergesCasts"
  | "mergesCases"
  | "settlesByType"
  | "rewritesTests"
  | "foldsConstantsLoosely"

  /* Numbers. */
  /** Beside a decimal, a literal counts only its own digits. */
  | "countsLiteralDigits"
  /** Where two decimals do not fit one type, the digits before the point are given up. */
  | "keepsDecimalScale"
  /** In ANSI mode, a tiny decimal is printed with no exponent. */
  | "printsDecimalsPlainly"
  /** In ANSI mode, `floor` and `ceil` throw for a number that no long holds. */
  | "checksRoundedLongs"
  /** `asinh` and `acosh` are right for large numbers. */
  | "mendsAreaFunctions"
  | "hashesSignedZeros"
  /** `to_number` throws for a text with no digit. */
  | "needsDigits"
  /** The JVM may be Java 19 or later, which changed `\b` and the digits of large doubles. */
  | "mayRunOnJava19"

  /* Text. */
  /** Case changes by Java's rules, and not Unicode's. */
  | "hasJavaLetterCase"
  /** The functions of patterns count UTF-16 units. */
  | "countsUtf16"
  | "skipsEmptyTextInReplace"
  /** To translate a character to NUL is to delete it. */
  | "translatesNulAway"
  /** An empty pattern splits a text into its characters, with no empty one at the end. */
  | "splitsIntoCharacters"
  /** With a limit, such a split drops the characters that are left over. */
  | "dropsRestOfSplit"
  | "reversesBytes"
  /** `base64` breaks its lines. */
  | "wrapsBase64"

  /* Times. */
  | "comparesTimesAsText"
  /** Patterns are read by `SimpleDateFormat`. */
  | "parsesTimesLoosely"
  /** A text throws if it fails its pattern, and `SimpleDateFormat` would have read it. */
  | "throwsForLooseTimes"
  /** Adding months to a month's last day gives a last day, and a day is always 24 hours. */
  | "hasOldCalendarSums"
  /** Every interval has months, days and a clock time. */
  | "hasOnlyCalendarIntervals"
  /** A time plus a bare NULL is a timestamp. */
  | "addsNullAsDuration"
  /** Outside ANSI mode, a timestamp that is cast to a small type wraps, and is not null. */
  | "wrapsTimestamps"
  /** An interval's seconds are a decimal of 19 digits, and `timestampadd` takes a long. */
  | "hasLongIntervals"

  /* Arrays, maps and JSON. */
  | "typesEmptyArraysAsText"
  /** An array, a map or a struct can be cast to the text that pipeport knows. */
  | "printsCollections"
  /** `exists` and `forall` take null for false. */
  | "hasTwoValuedLambdas"
  | "keepsRepeatedKeys"
  /** In ANSI mode, a key that a map lacks throws. */
  | "throwsForMissingKey"
  /** To `array_insert`, -1 is the place before the last item. */
  | "insertsBeforeLast"
  /** `array_join` gives null in every row, if only its third operand can be null. */
  | "miscompilesArrayJoin"
  /** A record that is no object is null, and not a struct of nulls. */
  | "nullsBadJson"
  /** A field of the wrong kind is null, and the others keep their values. */
  | "keepsPartialJson"
  /** JSON that is read as a string keeps its spelling. */
  | "keepsJsonSpelling";
