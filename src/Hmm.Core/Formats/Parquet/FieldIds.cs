namespace Hmm.Formats.Parquet;

// The numbers that parquet.thrift gives to the fields of its structs.

internal static class FileMetaData
{
    public const int Schema = 2, NumRows = 3, RowGroups = 4, KeyValues = 5, ColumnOrders = 7;
}

internal static class KeyValue
{
    public const int Key = 1, Value = 2;
}

internal static class SchemaElement
{
    public const int Type = 1, TypeLength = 2, Repetition = 3, Name = 4, NumChildren = 5, ConvertedType = 6;
    public const int Scale = 7, LogicalType = 10;
}

internal static class RowGroup
{
    public const int Columns = 1, TotalByteSize = 2, NumRows = 3, SortingColumns = 4, FileOffset = 5;
    public const int TotalCompressedSize = 6, Ordinal = 7;
}

internal static class ColumnChunk
{
    public const int FilePath = 1, FileOffset = 2, MetaData = 3;

    /// <summary>Where the indexes of its pages lie.</summary>
    public static readonly int[] PageIndexes = [4, 5, 6, 7];
}

internal static class ColumnMetaData
{
    public const int Codec = 4, NumValues = 5, UncompressedSize = 6, CompressedSize = 7, DataPageOffset = 9;
    public const int IndexPageOffset = 10, DictionaryPageOffset = 11, Statistics = 12;
    public const int BloomFilterOffset = 14, BloomFilterLength = 15;
}

internal static class PageHeader
{
    public const int UncompressedSize = 2, CompressedSize = 3, Data = 5, Dictionary = 7, DataV2 = 8;

    /// <summary>Within the header of each kind of page.</summary>
    public const int NumValues = 1, Encoding = 2;

    /// <summary>Within that of a page of version 2.</summary>
    public const int EncodingV2 = 4, DefinitionBytes = 5, RepetitionBytes = 6, IsCompressed = 7;
}

internal enum PhysicalType
{
    Boolean,
    Int32,
    Int64,
    Int96,
    Float,
    Double,
    ByteArray,
    FixedLengthByteArray,
}
