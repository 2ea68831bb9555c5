using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FastGfdm.Compute;

namespace FastGfdm.Linear.Multigrid;

/// <summary>Sorts blocks of rows into colours, so that no block reads another of its own colour.</summary>
internal sealed class BlockColouring
{
    private readonly List<List<int>> _neighbours = [], _blocks = [];
    private readonly List<int> _colourOf = [], _taken = [];
    private int _count;

    public int Colours { get; private set; }

    public List<int> Blocks(int colour) => _blocks[colour];

    public void Reset(int blocks)
    {
        _count = blocks;
        while (_neighbours.Count < blocks)
        {
            _neighbours.Add([]);
            _blocks.Add([]);
        }
        _neighbours.ForEach(static list => list.Clear());
        _blocks.ForEach(static list => list.Clear());
    }

    /// <summary>Notes that a block reads another. Threads may call this together, each for its own block.</summary>
    [MethodImpl(Simd.Hot)]
    public void Join(int block, int other)
    {
        List<int> known = _neighbours[block];
        if (known.Count > 0 && known[^1] == other)
            return;
        if (!CollectionsMarshal.AsSpan(known).Contains(other))
            known.Add(other);
    }

    /// <summary>Gives each block in turn the first colour that none of its neighbours has.</summary>
    public void Colour()
    {
        Colours = 0;
        _colourOf.Clear();
        for (int block = 0; block < _count; block++)
        {
            _taken.Clear();
            foreach (int other in _neighbours[block])
            {
                if (other < block)
                    _taken.Add(_colourOf[other]);
                else
                    Join(other, block);
            }

            int colour = 0;
            while (_taken.Contains(colour))
                colour++;
            _colourOf.Add(colour);
            _blocks[colour].Add(block);
            Colours = Math.Max(Colours, colour + 1);
        }
    }
}
