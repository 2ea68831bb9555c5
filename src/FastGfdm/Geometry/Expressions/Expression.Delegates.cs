using System.Runtime.CompilerServices;

namespace FastGfdm.Geometry.Expressions;

// Fields and conditions are delegates in the public interface. These members find the expression behind one.
internal abstract partial class Expression
{
    private static readonly ConditionalWeakTable<Delegate, Lazy<Expression?>> Descriptions = [];

    /// <summary>The description of a <see cref="Field"/> or a condition, or null if it is opaque.</summary>
    public static Expression? Of(Delegate? fieldOrCondition)
    {
        if (fieldOrCondition?.Target is Expression target)
            return target;
        return fieldOrCondition is not null && Descriptions.TryGetValue(fieldOrCondition, out Lazy<Expression?>? lazy) ? lazy.Value : null;
    }

    /// <summary>Lets <see cref="Of"/> know a delegate that computes its values in a faster way of its own.</summary>
    public static T Describe<T>(T fieldOrCondition, Func<Expression?> describe)
        where T : Delegate
    {
        Descriptions.AddOrUpdate(fieldOrCondition, new Lazy<Expression?>(describe));
        return fieldOrCondition;
    }

    /// <summary>A described field that is the same everywhere.</summary>
    public static Field ConstantField(double value) => new Number(value).Everywhere;

    /// <summary>A described condition that holds where this expression is not zero.</summary>
    public Func<Site, bool> ToCondition() => Truth(this).Holds;

    private bool Holds(Site site) => OnWall(site.Normal).At(site.Position) != 0;
}
