namespace FastGfdm.CApi;

/// <summary>A quantity as the host gave it: one number, one for each point, or a function.</summary>
internal readonly record struct HostField(double[] Values, Field? Function = null)
{
    public bool IsArray => Function is null && Values.Length != 1;

    public static unsafe Field Calling(delegate* unmanaged<double*, double*, int, nint, double> function, nint data)
    {
        if (function is null)
            throw Arguments.IsNull("the function");
        return site =>
        {
            double* place = stackalloc double[] { site.X, site.Y, site.Z, site.Normal.X, site.Normal.Y, site.Normal.Z };
            return function(place, place + 3, site.Index, data);
        };
    }

    public Field ToField()
    {
        double[] values = Values;
        return Function ?? (IsArray ? site => values[site.Index] : _ => values[0]);
    }
}
