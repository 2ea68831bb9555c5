namespace FastGfdm.Linear;
internal static class Tuning { public static int Order = 1, X = 0; public static double Drop = 1e-3, Relax = 1; }
