namespace Hmm;

/// <summary>Names the features of one token, for a MEMM or CRF. Several threads call it at once.</summary>
/// <param name="sentence">The sentence, without its tags.</param>
/// <param name="position">The token, from 0.</param>
public delegate IEnumerable<string> FeatureFunction(Sentence sentence, int position);
